/* Programs that use only the classic control block include this name. */
#include "adabasx.h"
