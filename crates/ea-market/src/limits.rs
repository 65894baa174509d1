//! The sizes past which a file is refused with [`Error::TooLarge`](crate::Error::TooLarge). A later release may
//! raise them.

/// Rows of one symbol on one date, counting every intraday snapshot. A call and a put side by side are two.
pub const CHAIN_ROWS: usize = 1_000_000;
/// Rows kept from a price history or an earnings calendar.
pub const TABLE_ROWS: usize = 5_000_000;
/// Bytes in one line of a table, or in one JSON string.
pub const LINE_BYTES: usize = 1 << 20;
/// Columns in a table, or fields in a JSON record.
pub const COLUMNS: usize = 2_000;
/// Levels of nesting in JSON.
pub const JSON_DEPTH: usize = 32;
/// JSON values held at once. JSON Lines and long arrays of records are streamed, and may be of any length.
pub const JSON_VALUES: usize = 10_000_000;
/// Bytes of standard input, and unpacked bytes of a gzip file or a zipped table.
pub const UNPACKED_BYTES: u64 = 8 << 30;
/// Unpacked bytes of an xlsx workbook.
pub const WORKBOOK_BYTES: u64 = 1 << 30;
/// Unpacked bytes for each packed byte, once a file has unpacked to 32 MiB. Real tables reach about 20.
pub const PACKING_RATIO: u64 = 200;
