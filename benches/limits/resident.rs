//! The memory of this process, as Linux tells it.

/// A figure of the process's status, in MiB.
pub fn status(key: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("this is Linux");
    let line = status.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
    line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok()).expect("the status has the key") / 1024.0
}

/// Runs `work`, and gives the most MiB by which the resident memory has grown meanwhile, mapped files aside.
pub fn peak_of<T>(work: impl FnOnce() -> T) -> (T, f64) {
    std::fs::write("/proc/self/clear_refs", "5").expect("the peak can be reset");
    let before = status("RssAnon");
    let result = work();
    (result, status("VmHWM") - status("RssFile") - before)
}
