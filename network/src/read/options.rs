//! What the user says of a file.

burstcheck_spec::named_enum! {
    /// The decimal mark of the numbers in a table.
    #[non_exhaustive]
    pub enum Decimal: "decimal mark" {
        /// Told from the numbers; an error if they leave it open.
        Auto = "auto",
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

/// What a file cannot always say about itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The code page of a file that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark in tables.
    pub decimal: Decimal,
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions { encoding: None, decimal: Decimal::Auto }
    }
}
