# Builds the C and C++ programs against an installed libmisketch, shared and static. See .ci/c-abi.
cmake_minimum_required(VERSION 3.16)
project(misketch_tests C CXX)
find_package(misketch 0.1 REQUIRED)
find_package(Threads REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_EXTENSIONS OFF)
# Warnings in the installed headers count too.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-Wall -Wextra -Werror -pedantic -fsanitize=address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=address,undefined)

# Builds LANGUAGE-PROGRAM-LIBRARY for each library named after the first two arguments.
function(program language program)
  set(name ${language}-${program})
  add_library(${name} OBJECT ${language}/${program}.${language})
  target_link_libraries(${name} PRIVATE misketch::misketch)
  foreach(library ${ARGN})
    add_executable(${name}-${library} $<TARGET_OBJECTS:${name}>)
    target_link_libraries(${name}-${library} misketch::${library} Threads::Threads m)
  endforeach()
endfunction()

foreach(language c cpp)
  program(${language} values misketch static)
  program(${language} errors misketch static)
  program(${language} measures misketch)
  program(${language} tables misketch)
endforeach()
program(c streams misketch static)
