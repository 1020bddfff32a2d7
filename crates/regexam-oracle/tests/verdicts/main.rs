//! What is held against an engine and what is not, shown on mock engines.

mod against;
mod contested;
mod limits;
mod mock;
mod proposals;
mod skew;
