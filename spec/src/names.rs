//! Looking names up, with a suggestion when one is misspelt.

use std::fmt;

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

    /// The nearest name, and the valid ones.
    #[doc(hidden)]
    pub fn advice(&self) -> String {
        match self.nearest() {
            None => format!("no {} is declared", self.kind),
            Some(only) if self.valid.len() == 1 => format!("did you mean `{only}`?"),
            Some(nearest) => format!("did you mean `{nearest}`? Valid: {}", self.valid.join(", ")),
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
