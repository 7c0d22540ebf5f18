//! The only way in which queries are declared, so that none can lack its question or its home.

/// Declares a memoized query, as a function from an id to a reference to the result.
///
/// The attribute names the id's salsa `key`, then either the question that the query `answers`, or
/// one `within` whose answer its own lies, and then any options for salsa. A query that reads more
/// than any narrower question covers is within `Question::Anything`.
#[macro_export]
#[doc(hidden)]
macro_rules! query {
    (
        $(#[doc = $doc:literal])*
        #[query(key = $key:ty, $role:ident = $question:expr $(, $($option:tt)*)?)]
        $vis:vis fn $name:ident($db:ident: &dyn $Db:ident, $arg:ident: $id:ty) -> $output:ty $body:block
    ) => {
        $(#[doc = $doc])*
        $vis fn $name($db: &dyn $Db, $arg: $id) -> &$output {
            #[salsa::tracked$(($($option)*))?]
            fn $name($db: &dyn $Db, key: $key) -> $output {
                let $arg = <$id>::of_key($db, key);
                let _home = $crate::internal::$role($db, $question);
                $body
            }

            $crate::internal::note($db, $question);
            $name($db, $arg.key($db))
        }
    };
}

/// Like [`query!`], for one whose only job is to keep a change from spreading. Its function returns
/// a `Cow`: the memo, or in a frozen database a value computed on the spot.
macro_rules! firewall {
    (
        $(#[doc = $doc:literal])*
        #[query(key = $key:ty, $role:ident = $question:expr)]
        $vis:vis fn $name:ident($db:ident: &dyn $Db:ident, $arg:ident: $id:ty) -> $output:ty $body:block
    ) => {
        $(#[doc = $doc])*
        $vis fn $name($db: &dyn $Db, $arg: $id) -> std::borrow::Cow<'_, $output> {
            fn compute($db: &dyn $Db, $arg: $id) -> $output {
                let _home = $crate::internal::$role($db, $question);
                $body
            }

            #[salsa::tracked]
            fn $name(db: &dyn $Db, key: $key) -> $output {
                compute(db, <$id>::of_key(db, key))
            }

            $crate::internal::note($db, $question);
            if $db.store().frozen {
                std::borrow::Cow::Owned(compute($db, $arg))
            } else {
                std::borrow::Cow::Borrowed($name($db, $arg.key($db)))
            }
        }
    };
}

pub(crate) use firewall;
