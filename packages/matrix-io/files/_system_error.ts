/** The operating system's errors in plain words. */
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a part of the path is a file, not a folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "the path has a loop of links",
};

/** Why a call to the file system failed. Errors of any other kind are thrown on. */
export function reasonOf(error: unknown): string {
  const { code, message } = error as { code?: unknown; message: string };
  if (typeof code !== "string") throw error;
  return REASONS[code] ?? message;
}
