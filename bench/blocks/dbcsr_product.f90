! Times DBCSR's product of two matrices of equal square blocks, and prints JSON.
! Usage: dbcsr_product FILE THRESHOLD REPEATS, with FILE as written by cases.ts.
program dbcsr_product
  use mpi
  use dbcsr_api
  implicit none
  type(dbcsr_distribution_type) :: distribution
  type(dbcsr_type) :: a, b, c
  integer, pointer :: sizes(:), row_owners(:), column_owners(:)
  integer :: status, ranks, rank, grid, dims(2), place(2), file, blocks, block_size, repeats, i
  real(8) :: threshold, start, best, size_of_result
  character(1024) :: argument

  call mpi_init(status)
  call mpi_comm_size(mpi_comm_world, ranks, status)
  dims = 0
  call mpi_dims_create(ranks, 2, dims, status)
  call mpi_cart_create(mpi_comm_world, 2, dims, [.true., .true.], .false., grid, status)
  call mpi_comm_rank(grid, rank, status)
  call mpi_cart_coords(grid, rank, 2, place, status)
  call dbcsr_init_lib(mpi_comm_world, io_unit=0)

  call get_command_argument(2, argument)
  read (argument, *) threshold
  call get_command_argument(3, argument)
  read (argument, *) repeats
  call get_command_argument(1, argument)
  open (newunit=file, file=argument, access='stream', action='read')
  read (file) blocks, block_size
  allocate (sizes(blocks), row_owners(blocks), column_owners(blocks))
  sizes = block_size
  row_owners = [(mod(i, dims(1)), i=1, blocks)]
  column_owners = [(mod(i, dims(2)), i=1, blocks)]
  call dbcsr_distribution_new(distribution, group=grid, row_dist=row_owners, col_dist=column_owners)
  call read_matrix(a)
  call read_matrix(b)

  best = huge(best)
  do i = 1, repeats
    call dbcsr_create(c, template=a)
    call dbcsr_finalize(c)
    call mpi_barrier(grid, status)
    start = mpi_wtime()
    if (threshold > 0) then
      call dbcsr_multiply('N', 'N', 1d0, a, b, 0d0, c, filter_eps=threshold)
    else
      call dbcsr_multiply('N', 'N', 1d0, a, b, 0d0, c)
    end if
    call mpi_barrier(grid, status)
    best = min(best, mpi_wtime() - start)
    size_of_result = dbcsr_frobenius_norm(c)
    call dbcsr_release(c)
  end do
  if (rank == 0) print '(a, es24.16e3, a, es24.16e3, a)', &
    '{"seconds":', best, ', "norm":', size_of_result, '}'
  call mpi_finalize(status)

contains

  subroutine read_matrix(matrix)
    type(dbcsr_type), intent(inout) :: matrix
    integer, allocatable :: starts(:), columns(:)
    real(8) :: values(block_size, block_size)
    integer :: row, k

    call dbcsr_create(matrix, 'factor', distribution, dbcsr_type_no_symmetry, sizes, sizes)
    allocate (starts(blocks + 1))
    read (file) starts
    allocate (columns(starts(blocks + 1)))
    read (file) columns
    do row = 1, blocks
      do k = starts(row) + 1, starts(row + 1)
        read (file) values
        if (row_owners(row) == place(1) .and. column_owners(columns(k) + 1) == place(2)) then
          call dbcsr_put_block(matrix, row, columns(k) + 1, values)
        end if
      end do
    end do
    call dbcsr_finalize(matrix)
  end subroutine
end program
