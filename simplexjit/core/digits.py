"""What the digits of a number say about its error."""

import math

from ..jit import Flags, Floats, inline, kernel, rare_kernel
from ..jit.primitives import float_bits, lowest_bit
from .accuracy import EPSILON
from .lp import Model

# Kinds of number, as bits. One that has neither is exact, or a decimal that a float holds.
ROUNDED = 1  # it fills the mantissa
COMPUTED = 2  # and, or else, its digits show no origin

# Origins of a model, which decide what its binary fractions of over FEW_BITS bits are.
DOUBLES = 0  # it has a rounded number: they are single precision, or differences of large numbers
NO_DOUBLES = 1  # they are single precision if they fit that, and else exact
SCALED = 2  # by powers of two: they are exact
SINGLES = 3  # all fit single precision, and many fill it: so short tiny numbers are dust too

FEW_BITS, SINGLE_BITS, MANY_BITS = 12, 24, 45
LONG_PER_WITNESS = 8
FULL_BITS, NUMBERS_PER_FULL = 20, 4  # see `is_single_precision`
TYPED_DIGITS, PRINTED_DIGITS = 5, 13  # at most, in a decimal of each kind
DOUBLE_ERROR, SINGLE_ERROR = 2.0**-40, 2.0**-21  # relative, after some computing
DOUBLE_DUST, SINGLE_DUST = 2.0**-37, 2.0**-22  # beside ones: what cancellation leaves of a zero


@inline
def significant_bits(number: float) -> int:
    return 53 - lowest_bit(float_bits(number) | 1 << 52)


@inline
def is_whole(number: float) -> bool:
    """Beyond 2⁵¹ rounding leaves little but integers, so only a short one counts."""
    if abs(number) < 2.0**51:
        return number == float(int(number))
    return significant_bits(number) <= MANY_BITS


@kernel
def decimal_significand(number: float) -> int:
    """Return 125 for 0.0125, give or take a few roundings; or 0 if it takes too many digits."""
    if not 1e-280 < abs(number) < 1e280:
        return 0
    scaled = abs(number) * 10.0 ** (PRINTED_DIGITS - 1.0 - math.floor(math.log10(abs(number))))
    digits = int(scaled + 0.5)
    if abs(scaled - digits) > 3 * EPSILON * scaled:
        return 0
    while digits % 10 == 0:
        digits //= 10
    return digits


@inline
def is_binary_fraction(bits: int, origin: int) -> bool:
    is_exact = origin == SCALED or (origin == NO_DOUBLES and bits > SINGLE_BITS)
    return bits <= (MANY_BITS if is_exact else FEW_BITS)


@inline
def is_round_in_binary_units(number: float) -> bool:
    """Such as 1e9 / 2²³. One number in 5⁶ has that factor by chance."""
    return (float_bits(number) & (1 << 52) - 1 | 1 << 52) % 5**6 == 0


@inline
def read_digits(number: float, origin: int) -> tuple[float, int]:
    """Return the relative error beyond its last places, and the kind."""
    bits = significant_bits(number)
    if is_binary_fraction(bits, origin) or is_whole(number):
        return 0.0, 0
    if bits <= MANY_BITS and is_whole(256.0 * number):  # such as 100000.25
        return 0.0, 0
    if bits <= MANY_BITS and is_round_in_binary_units(number):
        return 0.0, 0
    digits = decimal_significand(number)
    if bits <= MANY_BITS and (digits == 0 or bits <= SINGLE_BITS):  # or a difference of large ones
        return min(max(8.0 / (1 << bits), DOUBLE_ERROR), SINGLE_ERROR), COMPUTED
    if digits > 0:
        return (0.0 if digits < 10**TYPED_DIGITS else 1.0 / digits), ROUNDED
    return DOUBLE_ERROR, ROUNDED | COMPUTED


@rare_kernel
def find_decimals(numbers: Floats, origin: int, is_decimal: Flags) -> None:
    """Mark the numbers that are decimals but for their last places."""
    for k in range(len(numbers)):
        is_decimal[k] = read_digits(numbers[k], origin)[1] == ROUNDED


@inline
def dust_level(number: float, origin: int) -> float:
    """Below this share of its neighbours the number may be round-off. A typed one never is."""
    if not 0.0 < abs(number) < SINGLE_DUST:
        return 0.0
    if origin == SCALED and significant_bits(number) <= MANY_BITS:
        return 0.0
    if origin == SINGLES:
        return SINGLE_DUST
    if 0 < decimal_significand(number) < 10**TYPED_DIGITS:
        return 0.0
    return SINGLE_DUST if FEW_BITS < significant_bits(number) <= SINGLE_BITS else DOUBLE_DUST


@kernel
def has_binary_units(model: Model, entries: Floats, dust: float) -> bool:
    """Tell whether round integers come times several powers of two, far from 1.

    No computation leaves such *witnesses*, but for a few among many binary fractions. So the model
    was scaled, and its longer fractions, which would pass for single precision, are integers too.
    """
    first = num_witnesses = num_long = 0
    has_two = False
    for numbers in (entries, model.cost, model.lower, model.upper):
        for number in numbers:
            bits = significant_bits(number)
            is_far = dust < abs(number) <= 2.0**-8 or 2.0**16 <= abs(number) < 2.0**49
            is_long = FEW_BITS < bits <= MANY_BITS and not is_whole(number)
            if is_round_in_binary_units(number) if is_long else is_far and 2 * bits <= FEW_BITS:
                exponent = float_bits(abs(number)) >> 52
                first, has_two = first or exponent, has_two or first not in (0, exponent)
                num_witnesses += 1
            else:
                num_long += is_long
    return has_two and num_long <= LONG_PER_WITNESS * num_witnesses


@kernel
def has_rounded_number(model: Model, entries: Floats) -> bool:
    for numbers in (entries, model.cost, model.lower, model.upper):
        for number in numbers:
            if significant_bits(number) > MANY_BITS and not is_whole(number):
                return True
    return False


@inline
def fills_single(number: float) -> bool:
    is_long = significant_bits(number) > FULL_BITS
    return is_long and not (is_whole(number) or is_round_in_binary_units(number))


@kernel
def is_single_precision(model: Model) -> bool:
    """Judge by the entries and the costs, since bounds often come from elsewhere.

    One long column may as well be integers in a binary unit, so it takes two.
    """
    matrix, count, num_full, num_columns = model.columns, 0, 0, 0
    for column in range(model.num_cols):
        entries, before = matrix.value[matrix.start[column] : matrix.start[column + 1]], num_full
        for numbers in (entries, model.cost[column : column + 1]):
            for number in numbers:
                if significant_bits(number) > SINGLE_BITS:
                    return False
                count += abs(number) >= SINGLE_DUST
                num_full += fills_single(number)
        num_columns += num_full > before
    return num_columns > 1 and NUMBERS_PER_FULL * num_full >= count


@kernel
def origin_of(model: Model) -> int:
    entries = model.columns.value[: model.columns.start[model.num_cols]]
    is_single = is_single_precision(model)
    if has_binary_units(model, entries, 16 * SINGLE_DUST if is_single else DOUBLE_DUST):
        return SCALED
    if is_single:
        return SINGLES
    return DOUBLES if has_rounded_number(model, entries) else NO_DOUBLES
