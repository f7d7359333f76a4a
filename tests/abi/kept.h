/* What the live boundary must keep of the frozen one. CMakeLists.txt applies these to all of it. */
#include <kezuri/abi.h>

/* NOLINTBEGIN(bugprone-macro-parentheses, bugprone-sizeof-expression) */
#define KEPT_CONSTANT(name, value) _Static_assert(name == value, #name " has changed")

#define KEPT_STRUCT(type) \
  _Static_assert(sizeof(type) >= sizeof(struct frozen_##type), #type " has shrunk")

#define TYPE_OF(type, field) __typeof__(((type*)0)->field)
#define KEPT_FIELD(type, field)                                                          \
  _Static_assert(offsetof(type, field) == offsetof(struct frozen_##type, field) &&       \
                     __builtin_types_compatible_p(TYPE_OF(type, field),                  \
                                                  TYPE_OF(struct frozen_##type, field)), \
                 #type "." #field " has moved, or changed its type")
/* NOLINTEND(bugprone-macro-parentheses, bugprone-sizeof-expression) */

/* These lie inside other structs, or cross without a size or a stride, so they cannot even grow. */
_Static_assert(sizeof(kz_vec3) == 3 * sizeof(double), "kz_vec3 has changed");
_Static_assert(sizeof(kz_array) == 3 * sizeof(size_t), "kz_array has changed");
_Static_assert(sizeof(kz_mesh) == 2 * sizeof(kz_array), "kz_mesh has changed");
_Static_assert(sizeof(kz_pose) == 2 * sizeof(kz_vec3), "kz_pose has changed");
_Static_assert(__builtin_types_compatible_p(__typeof__(kezuri_library), const kz_library*(void)),
               "the entry point has changed");
