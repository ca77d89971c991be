/* Range reduction and short series for log and exp, good to about four digits.
 *
 * The power of two is read from, or written to, the float's exponent bits, and a polynomial gives
 * the rest. Unlike the C library's functions, these vectorise and give the same bits on every
 * machine. */
#ifndef BEATSYNC_FAST_MATH_H
#define BEATSYNC_FAST_MATH_H

#include <stdint.h>

typedef union {
    float value;
    int32_t bits;
} float_bits;

enum { MANTISSA_BITS = 23, EXPONENT_BIAS = 127 };
static const float LOG_OF_2 = 0.69314718f;

/* For positive, normal numbers. */
static inline float fast_log(float x) {
    float_bits number = {x};
    int32_t exponent = (number.bits >> MANTISSA_BITS) - EXPONENT_BIAS;
    number.bits -= exponent * (1 << MANTISSA_BITS);
    float z = (number.value - 1) / (number.value + 1), z2 = z * z; /* the series of artanh */
    return (float)exponent * LOG_OF_2 + z * (2 + z2 * (2.0f / 3 + z2 * 0.435f));
}

/* For x within +-80. */
static inline float fast_exp(float x) {
    int32_t biased = (int32_t)(x / LOG_OF_2 + (EXPONENT_BIAS + 0.5f));
    float r = x - (float)(biased - EXPONENT_BIAS) * LOG_OF_2;
    float_bits power = {.bits = biased << MANTISSA_BITS};
    return power.value * (1 + r * (1 + r * (0.5f + r * (1.0f / 6 + r * (1.0f / 24)))));
}

#endif
