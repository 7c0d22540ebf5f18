//! golangci-lint makes an issue of each place that a finding of staticcheck points to.

use gosift_engine::{Finding, Related};

/// The checks whose related places are also related places in golangci-lint.
const CHECKS: [&str; 7] = ["S1034", "SA4009", "SA4023", "SA4031", "SA9007", "SA9008", "ST1019"];

const CATEGORY: &str = "related-place";

/// One for each related place on another line of the finding's file.
pub(crate) fn findings(finding: &Finding) -> Vec<Finding> {
    if !CHECKS.contains(&&*finding.analyzer) {
        return Vec::new();
    }
    let mut bare = finding.clone();
    let places = std::mem::take(&mut bare.related);
    bare.fixes.clear();
    bare.category = Some(CATEGORY.to_owned());
    let is_apart = |place: &Related| {
        place.range.file == finding.range.file && place.range.start.line != finding.range.start.line
    };
    let of_place = |place: Related| {
        let mut own = bare.clone();
        own.range = place.range;
        own.message = place.message;
        own
    };
    places.into_iter().filter(is_apart).map(of_place).collect()
}

/// What stands in front of the message, if it is one of those [`findings`].
pub(crate) fn prefix(finding: &Finding) -> Option<String> {
    let is_related = finding.category.as_deref() == Some(CATEGORY);
    is_related.then(|| format!("{}(related information): ", finding.analyzer))
}
