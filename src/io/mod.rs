//! Files, in and out. No other module opens one.
