//! Other languages, each lowered to a core program. None has a solver of its own.
