//! Looking names up, with a suggestion when one is misspelt.

mod synonyms;

use crate::text::printable;
use std::fmt;
use synonyms::{folded, other_meaning, synonym};

/// A name that is not among the valid ones.
///
/// ```
/// # use burstcheck_spec::UnknownName;
/// assert_eq!(UnknownName::new("scheme", "horizn", ["jet", "horizon"]).nearest(), Some("horizon"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    kind: String,
    name: String,
    valid: Vec<String>,
}

impl UnknownName {
    /// Records that `name` is not a known `kind`, such as "scheme" or "state".
    pub fn new(kind: &str, name: &str, valid: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let valid = valid.into_iter().map(|v| v.as_ref().to_owned()).collect();
        UnknownName { kind: kind.to_owned(), name: name.to_owned(), valid }
    }

    /// The valid name that is fewest edits away, ignoring case.
    pub fn nearest(&self) -> Option<&str> {
        // Edit distance is quadratic, and the start of a long name is enough to rank by.
        let fold = |name: &str| name.chars().take(80).collect::<String>().to_lowercase();
        let name = fold(&self.name);
        let distance = |valid: &&String| strsim::damerau_levenshtein(&name, &fold(valid));
        self.valid.iter().min_by_key(distance).map(String::as_str)
    }

    pub(crate) fn headline(&self) -> String {
        format!("unknown {} `{}`", self.kind, self.name.escape_debug())
    }

    /// The valid name of which this is likely a misspelling, or the start or a word.
    fn close(&self) -> Option<&str> {
        let name = folded(&self.name);
        let length = |name: &str| name.chars().count();
        let is_slip = |valid: &&str| {
            let valid = folded(valid);
            let longer = length(&name).max(length(&valid));
            let allowed = if longer < 3 { 0 } else { (longer / 4).clamp(1, 3) };
            strsim::damerau_levenshtein(&name, &valid) <= allowed
        };
        let is_part = |valid: &&String| {
            folded(valid).starts_with(&name)
                || valid.split(['-', '_']).any(|word| folded(word) == name)
        };
        let parts: Vec<_> = self.valid.iter().filter(is_part).collect();
        let only_part = (parts.len() == 1 && length(&name) >= 3).then(|| parts[0].as_str());
        let respelt = self.valid.iter().map(String::as_str).find(|valid| folded(valid) == name);
        respelt.or(self.nearest().filter(is_slip)).or(only_part)
    }

    /// A sentence on what was meant, if that is known or a valid name is close.
    #[doc(hidden)]
    pub fn hint(&self) -> Option<String> {
        let same =
            || synonym(&self.name, &self.valid).map(|name| format!("here that is `{name}`."));
        let close = || self.close().map(|name| format!("did you mean `{}`?", printable(name)));
        other_meaning(&self.kind, &self.name).or_else(same).or_else(close)
    }

    /// The hint, and the valid names.
    #[doc(hidden)]
    pub fn advice(&self) -> String {
        let valid = self.valid.join(", ");
        match self.hint() {
            _ if self.valid.is_empty() => format!("no {} is declared", self.kind),
            Some(hint) if hint.contains(&format!("`{valid}`")) => hint,
            Some(hint) => format!("{hint} Valid: {valid}"),
            None => format!("valid: {valid}"),
        }
    }
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.headline(), self.advice())
    }
}

impl std::error::Error for UnknownName {}

/// Declares a fieldless enum whose variants have names in files, flags and JSON.
///
/// It gets `ALL`, `name`, `Display`, `FromStr` (with a suggestion on failure) and serde support.
#[doc(hidden)]
#[macro_export]
macro_rules! named_enum {
    (
        $(#[$doc:meta])*
        $vis:vis enum $name:ident: $kind:literal {
            $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis enum $name {
            $($(#[$variant_doc])* $variant,)+
        }

        impl $name {
            /// Every variant, in order.
            $vis const ALL: &[$name] = &[$($name::$variant),+];

            /// The name used in files, flags and JSON.
            $vis const fn name(self) -> &'static str {
                match self {
                    $($name::$variant => $text,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().copied().find(|item| item.name() == text);
                found.ok_or_else(|| $crate::UnknownName::new($kind, text, [$($text),+]))
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let text = <String as serde::Deserialize>::deserialize(from)?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
