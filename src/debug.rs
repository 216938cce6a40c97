//! `Debug` for adapters, whatever they wrap.

/// Shows a type's name alone. Deriving would ask for `Debug` of each operand and state.
macro_rules! debug_by_name {
    ($name:ident<$($lifetime:lifetime,)? $($parameter:ident $(: $bound:path)?),*>) => {
        impl<$($lifetime,)? $($parameter $(: $bound)?),*> std::fmt::Debug
            for $name<$($lifetime,)? $($parameter),*>
        {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use debug_by_name;
