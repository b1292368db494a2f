//! Unicode's normal forms. In the composed form `é` is one character, and in the decomposed form it is an `e`
//! followed by an accent, which is a *combining mark*.
//!
//! The playground asks the browser, which has the tables already. They would be a tenth of its download.

pub use self::forms::{composed, decomposed, is_combining_mark};

#[cfg(not(all(feature = "playground", target_arch = "wasm32")))]
mod forms {
    use std::borrow::Cow;

    use unicode_normalization::UnicodeNormalization;
    pub use unicode_normalization::char::is_combining_mark;

    pub fn composed(text: &str) -> Cow<'_, str> {
        if unicode_normalization::is_nfc(text) { text.into() } else { text.nfc().collect() }
    }

    pub fn decomposed(text: &str) -> String {
        text.nfd().collect()
    }
}

#[cfg(all(feature = "playground", target_arch = "wasm32"))]
mod forms {
    use std::borrow::Cow;

    use js_sys::{JsString, RegExp};

    pub fn is_combining_mark(c: char) -> bool {
        RegExp::new(r"\p{M}", "u").test(c.encode_utf8(&mut [0; 4]))
    }

    pub fn composed(text: &str) -> Cow<'_, str> {
        Cow::Owned(JsString::from(text).normalize("NFC").into())
    }

    pub fn decomposed(text: &str) -> String {
        JsString::from(text).normalize("NFD").into()
    }
}
