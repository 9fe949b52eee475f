# A project outside the tree, which tests/package.sh builds against the installed package.
cmake_minimum_required(VERSION 3.16)
project(hosts CXX)
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)
find_package(ebbwave 0.1 REQUIRED)

add_executable(shared host.cpp)
target_link_libraries(shared ebbwave::ebbwave)

add_executable(static host.cpp)
target_link_libraries(static ebbwave::static)

add_executable(with_mpi host.cpp)
target_compile_definitions(with_mpi PRIVATE WITH_MPI)
target_link_libraries(with_mpi ebbwave::ebbwave ebbwave::mpi)
