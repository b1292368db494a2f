//! The values of numerals, in a program or in a string that `int_of_string` or `float_of_string` is given.

use std::num::IntErrorKind;

/// An integer as OCaml writes it: `-12`, `1_000`, `0xff`, `0o17` or `0b101`.
pub fn integer(text: &str) -> Result<i64, IntErrorKind> {
    let (sign, unsigned) = split_sign(text);
    let (radix, digits) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
        [b'0', b'o' | b'O', ..] => (8, &unsigned[2..]),
        [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
        [b'0', b'u' | b'U', ..] => (10, &unsigned[2..]),
        _ => (10, unsigned),
    };
    let is_first = |c: char| c.is_digit(radix) || (c == '_' && radix != 10);
    if !digits.starts_with(is_first) || digits.contains(['+', '-']) {
        return Err(IntErrorKind::InvalidDigit);
    }
    i64::from_str_radix(&(sign.to_owned() + &digits.replace('_', "")), radix).map_err(|error| *error.kind())
}

/// A float as OCaml writes it: `-1.5`, `1e3`, `0x1.8p1`, `nan` or `inf`.
pub fn float(text: &str) -> Option<f64> {
    let text = text.trim_ascii_start().replace('_', "").to_ascii_lowercase();
    let (sign, unsigned) = split_sign(&text);
    match unsigned.strip_prefix("0x") {
        Some(digits) => hexadecimal(digits).map(|value| if sign == "-" { -value } else { value }),
        None => text.parse().ok(),
    }
}

fn split_sign(text: &str) -> (&str, &str) {
    text.split_at(usize::from(text.starts_with(['+', '-'])))
}

/// What follows the `0x` of a float. The exponent after `p` is a power of two.
fn hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (mut mantissa, mut exponent) =
        (0u64, i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64);
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        // A digit that does not fit can only affect the rounding, and for that one bit is enough.
        (mantissa, exponent) = match mantissa >> 60 {
            0 => (mantissa << 4 | digit, exponent),
            _ => (mantissa | u64::from(digit != 0), exponent + 4),
        };
    }
    // The power may be too large for a float though the product is not, so it is applied in three parts.
    let exponent = exponent.clamp(-3000, 3000) as i32;
    let powers = [exponent / 3, exponent / 3, exponent - exponent / 3 * 2].map(|part| 2f64.powi(part));
    (whole.len() + fraction.len() > 0)
        .then(|| powers.into_iter().fold(mantissa as f64, |value, power| value * power))
}

/// As C's `%g` with so many digits, and with a point if it would look like an integer. This is how OCaml prints.
pub fn print_float(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let Some((mantissa, Ok(exponent))) = scientific.split_once('e').map(|(m, e)| (m, e.parse::<i32>()))
    else {
        return scientific.to_lowercase();
    };
    if exponent < -4 || exponent >= digits as i32 {
        return format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'));
    }
    let plain = format!("{value:.*}", (digits as i32 - 1 - exponent) as usize);
    if plain.contains('.') { plain.trim_end_matches('0').into() } else { plain + "." }
}
