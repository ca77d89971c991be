#include <math.h>

#include "check.h"
#include "rivals/fast_math.h"

int main(void) {
    for (float x = -80; x < 80; x += 0.0137f) {
        CHECK_NEAR(fast_exp(x) / exp(x), 1, 1e-4);
        CHECK_NEAR(fast_log(expf(x)), x, 1e-4);
    }
    return 0;
}
