//! battery.
