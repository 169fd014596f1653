/* Libraries that are loaded when they are first needed. Linking with libtiff alone, which brings
 * nine others along, would double the time that the command takes to start. */
#ifndef HX_ON_DEMAND_H
#define HX_ON_DEMAND_H

#include "base/error.h"

/* A library's functions are listed once, in a macro that calls X(result, name, parameters) for
 * each. With these for X, it gives the members of a struct of pointers, their names, and
 * declarations which the compiler holds against those of the library's header. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are parts of a declaration */
#define HX_AS_MEMBER(result, name, parameters) result(*name) parameters;
#define HX_AS_NAME(result, name, parameters) #name,
#define HX_AS_CHECK(result, name, parameters)                                                      \
    _Static_assert(_Generic(&name, result(*) parameters : 1, default : 0), #name " has changed");
/* NOLINTEND(bugprone-macro-parentheses) */

/* Fills such a struct from the library in `file`. `purpose` starts a refusal: "reading TIFF". */
hexr_status hx_load_library(const char *file, const char *purpose, const char *const *names,
                            size_t count, void *functions, hexr_error *error);

#endif
