//! How much memory a benchmark took.

/// The most memory that this process has held, in words. Only Linux reports it.
pub fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    let kibibytes = kibibytes.and_then(|number| number.parse::<f64>().ok());
    kibibytes.map_or("unknown".to_owned(), |kibibytes| format!("{:.1} MB", kibibytes * 1024.0 / 1e6))
}
