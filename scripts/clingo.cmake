# Read by clingo's own build, on behalf of scripts/cmake.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-include${CMAKE_CURRENT_LIST_DIR}/clingo_hash.hh>")
