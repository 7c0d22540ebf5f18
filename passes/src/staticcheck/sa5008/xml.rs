//! The mistakes in the value of an `xml` tag.

use gosift_engine::prelude::*;

use crate::shared::struct_tags::lookup;
use crate::shared::xml_tags::{Mode, Tag};

pub(super) fn check(field: Object<'_>, text: &str) -> Result<(), String> {
    let Tag { path, mode, .. } = Tag::parse(text)?;
    let name = path.rsplit('>').next().unwrap_or(path);
    match mode {
        Mode::Element if field.name() != "XMLName" && !matches!(name, "" | "-") => {
            match field.ty().and_then(own_name) {
                Some(own) if own != name => {
                    Err(format!("the name is {name:?}, but its type calls itself {own:?}"))
                }
                _ => Ok(()),
            }
        }
        Mode::Element => Ok(()),
        _ if field.name() == "XMLName" => {
            Err("an option cannot make it anything but the element's name".to_owned())
        }
        _ => Ok(()),
    }
}

/// The name that a struct gives itself in the tag of its field `XMLName`.
fn own_name(ty: Type<'_>) -> Option<String> {
    let field = ty.without_pointer().as_struct()?.fields().find(|it| it.name() == "XMLName")?;
    let text = lookup(field.tag(), "xml")?;
    let name = Tag::parse(str::from_utf8(&text).ok()?).ok()?.path;
    (!name.is_empty()).then(|| name.to_owned())
}
