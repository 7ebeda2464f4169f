"""Decimal numbers, correctly rounded."""

from ..jit import Flags, Floats, inline
from ..linalg.compensated import add_product

LARGEST_POWER = 250  # of ten; within it nothing below overflows or loses bits
FULL = 10**17  # a mantissa from here on has no room for another digit
MARGIN = 1.0 + 2.0**-30
ZERO, NINE, POINT, PLUS, MINUS, SMALL_E, SMALL_D = b"09.+-ed"
TO_LOWER = 32


@inline
def is_digit(byte: int) -> bool:
    return ZERO <= byte <= NINE


@inline
def starts_number(text: Flags, place: int) -> bool:
    return is_digit(text[place]) or (text[place] == POINT and is_digit(text[place + 1]))


@inline
def split_decimal(text: Flags, place: int, other_letter: int) -> tuple[int, int, int, bool]:
    """Return where the number ends, its mantissa and exponent, and whether those are all of it."""
    mantissa, exponent, is_whole, has_point = 0, 0, True, False
    while is_digit(text[place]) or (text[place] == POINT and not has_point):
        if text[place] == POINT:
            has_point = True
        elif mantissa < FULL:
            mantissa, exponent = 10 * mantissa + text[place] - ZERO, exponent - has_point
        else:
            exponent, is_whole = exponent + (not has_point), is_whole and text[place] == ZERO
        place += 1
    letter = text[place] | TO_LOWER
    if letter == SMALL_E or letter == other_letter:  # noqa: SIM109
        digits, power = place + 1 + (text[place + 1] == PLUS or text[place + 1] == MINUS), 0
        if is_digit(text[digits]):
            sign, place = -1 if text[place + 1] == MINUS else 1, digits
            while is_digit(text[place]):
                power, place = min(10 * power + text[place] - ZERO, FULL), place + 1
            exponent += sign * power
    return place, mantissa, exponent, is_whole


@inline
def nearest_float(mantissa: int, exponent: int, powers: Floats) -> tuple[float, bool]:
    """Return mantissa * 10**exponent, and whether it is sure to be the nearest float.

    `powers` has each power of ten as a sum of two floats, so the product is known to 100 bits. That
    decides, unless it is nearly halfway between two floats.
    """
    if abs(exponent) > LARGEST_POWER:
        return 0.0, False
    high = float(mantissa)
    place, low = 2 * (exponent + LARGEST_POWER), float(mantissa - int(high))
    small_terms = high * powers[place + 1] + low * powers[place]
    product, rest = add_product(0.0, small_terms, high, powers[place])
    value = product + rest
    return value, value + (product - value + rest) * MARGIN == value
