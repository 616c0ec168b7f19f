//! The macro that makes the types of the constraints, and their reader, from one entry for each.

macro_rules! constraints {
    (|$it:ident| $(
        $(#[$meaning:meta])*
        $variant:ident $({ $($field:ident: $type:ty),* })? $(($only:ident: $only_type:ty))?
        $($code:literal $kind:ident => $read:expr),+;
    )*) => {
        /// One stated constraint: an element, a member of a group, or a window of a slide.
        ///
        /// Lists that go together are equally long, and the rows of a matrix are too: the reader has checked that.
        /// A `start` is the index of a list's first item.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum Constraint {
            $($(#[$meaning])* $variant $({ $($field: $type),* })? $(($only_type))?),*
        }

        /// How a constraint is stored. `format-spec.md` gives the fields of each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($($kind = $code),+),*
        }

        impl Kind {
            pub(crate) fn of_code(code: u64) -> Option<Kind> {
                match code {
                    $($($code => Some(Kind::$kind),)+)*
                    _ => None,
                }
            }
        }

        impl Constraint {
            /// Reads all the fields as those of this kind.
            pub(crate) fn read(kind: Kind, $it: &mut Fields) -> $crate::error::Checked<Constraint> {
                use Constraint::*;
                let constraint = match kind {
                    $($(Kind::$kind => $read,)+)*
                };
                $crate::error::require($it.is_done(), "it has too many fields").map(|()| constraint)
            }

            /// The variables that it names: ascending, and each once.
            pub fn variables(&self) -> Vec<u32> {
                let mut variables = Vec::new();
                super::variables::Mention::mention(self, &mut variables);
                variables.sort_unstable();
                variables.dedup();
                variables
            }
        }

        impl super::variables::Mention for Constraint {
            fn mention(&self, variables: &mut Vec<u32>) {
                match self {
                    $(Constraint::$variant $({ $($field),* })? $(($only))? => {
                        $($($field.mention(variables);)*)?
                        $($only.mention(variables);)?
                    })*
                }
            }
        }
    };
}

pub(super) use constraints;
