//! Newtypes for dense indexes.

/// Declares a 32-bit index type.
#[macro_export]
macro_rules! id {
    ($(#[$comment:meta])* $visibility:vis $name:ident) => {
        $(#[$comment])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        #[allow(dead_code, reason = "not every index type needs both directions")]
        impl $name {
            $visibility const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
