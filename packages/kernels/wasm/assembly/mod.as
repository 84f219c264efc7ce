// Products and triangular solves on blocks that JavaScript has copied into this module's memory.
// Addresses and steps are in bytes; the caller lays out the memory.

export { packLeft, packRight, unpackLeft } from "./pack";
export { mirror } from "./mirror";
export { multiply } from "./multiply";
export { applyTriangle, prepareDiagonal } from "./triangle";
