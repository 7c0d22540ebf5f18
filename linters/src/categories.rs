//! The groups that cut across families: each check's purpose, and the recommended checks.
//!
//! The checks of `gosift-passes` get theirs from the tables here, and not as groups of their own.
//! A checker that is built on them may have groups with these names, which must not gain members.

use gosift_engine::Analyzer;

/// The names of the purposes, and last `recommended`.
pub(crate) const NAMES: [&str; 7] =
    ["bugs", "security", "performance", "style", "testing", "modern", RECOMMENDED];

const RECOMMENDED: &str = "recommended";

/// The checks of `gosift-passes`, by purpose. Each of the others names its purpose as a group.
const PURPOSES: [(&str, &str); 5] = [
    (
        "bugs",
        "appends asmdecl assign atomic atomicalign bools buildtag cgocall copylocks
         deepequalerrors defers directive errcheck errorsas framepointer hostport httpresponse
         ifaceassert ineffassign loopclosure lostcancel missingbody nilfunc nilness printf
         reflectvaluecompare SA1000 SA1001 SA1002 SA1003 SA1004 SA1005 SA1006 SA1007 SA1008 SA1010
         SA1011 SA1012 SA1013 SA1014 SA1015 SA1016 SA1017 SA1018 SA1020 SA1021 SA1023 SA1024
         SA1025 SA1026 SA1027 SA1028 SA1029 SA1030 SA1031 SA1032 SA2000 SA2001 SA2003 SA4000
         SA4003 SA4004 SA4005 SA4006 SA4008 SA4009 SA4010 SA4011 SA4012 SA4014 SA4015 SA4016
         SA4017 SA4018 SA4020 SA4021 SA4022 SA4023 SA4024 SA4025 SA4026 SA4027 SA4028 SA4029
         SA4030 SA4031 SA4032 SA5000 SA5001 SA5002 SA5003 SA5004 SA5005 SA5007 SA5008 SA5009
         SA5010 SA5012 SA9001 SA9002 SA9004 SA9005 SA9006 SA9007 SA9008 SA9009 SA9010 shift
         sigchanyzer slog sortslice stdmethods stdversion stringintconv structtag timeformat
         unmarshal unreachable unsafeptr unusedresult unusedwrite waitgroup",
    ),
    ("performance", "fieldalignment SA6000 SA6001 SA6002 SA6003 SA6005 SA6006"),
    ("style", "composites findcall pkgfact SA4001 SA4013 SA4019 SA9003 shadow U1000 unusedexport"),
    ("testing", "SA2002 SA3000 SA3001 testinggoroutine tests"),
    ("modern", "SA1019"),
];

/// docs/recommended.md has the rule by which these were chosen, and the samples.
const RECOMMENDED_CHECKS: &str =
    "appends assign atomic badRegexp bools buildtag cgocall copylocks defers directive
     dynamicFmtString errorsas framepointer gocritic-sortSlice hostport httpresponse ifaceassert
     loopclosure lostcancel missingbody nilfunc nilness nilnesserr printf range-val-address
     reflectvaluecompare returnAfterHttpError SA1000 SA1001 SA1002 SA1003 SA1004 SA1005 SA1006
     SA1007 SA1008 SA1010 SA1011 SA1012 SA1013 SA1014 SA1015 SA1016 SA1017 SA1018 SA1020 SA1021
     SA1023 SA1024 SA1025 SA1026 SA1027 SA1028 SA1030 SA1031 SA1032 SA2000 SA2001 SA2002 SA2003
     SA3000 SA3001 SA4000 SA4005 SA4006 SA4008 SA4009 SA4011 SA4012 SA4014 SA4015 SA4016 SA4017
     SA4018 SA4020 SA4021 SA4022 SA4024 SA4026 SA4027 SA4028 SA4029 SA4030 SA4031 SA4032 SA5000
     SA5001 SA5002 SA5003 SA5004 SA5005 SA5007 SA5009 SA5010 SA5012 SA9001 SA9002 SA9005 SA9006
     SA9007 SA9008 SA9009 SA9010 shift sigchanyzer slog stdversion stringintconv structtag
     testifylint-formatter testifylint-useless-assert testinggoroutine tests timeformat unmarshal
     unsafeptr unusedresult waitgroup";

pub(crate) fn is_in(check: &Analyzer, category: &str) -> bool {
    let is_among = |names: &str| names.split_ascii_whitespace().any(|name| name == check.name());
    if category == RECOMMENDED {
        return is_among(RECOMMENDED_CHECKS);
    }
    check.groups().any(|group| group == category)
        || PURPOSES.iter().any(|(purpose, names)| *purpose == category && is_among(names))
}
