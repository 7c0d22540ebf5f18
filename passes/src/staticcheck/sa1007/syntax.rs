//! What `net/url.Parse` rejects.

use std::net::Ipv6Addr;

/// Says what is wrong with a URL.
pub(super) fn check(url: &str) -> Result<(), String> {
    let (url, fragment) = url.split_once('#').unwrap_or((url, ""));
    if url.contains(|next: char| next.is_ascii_control()) {
        return Err("it has a control character".to_owned());
    }
    escapes(fragment, |_| true)?;
    let url = url.split_once('?').map_or(url, |(before, _query)| before);
    let (has_scheme, rest) = match url.split_once(':') {
        Some(("", _)) => return Err("the scheme before the colon is missing".to_owned()),
        Some((scheme, rest)) if is_scheme(scheme) => (true, rest),
        Some((before, _)) if !before.contains('/') => {
            return Err(format!(
                "{before:?} is not a scheme, and a path cannot start with it and a colon"
            ));
        }
        _ => (false, url),
    };
    let path = match rest.strip_prefix("//") {
        Some(rest) => {
            let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
            let (user, host) = authority.rsplit_once('@').unwrap_or(("", authority));
            check_host(host)?;
            characters(user, "the user name or password", |next| is_plain(next) || next == '@')?;
            escapes(user, |_| true)?;
            path
        }
        // As in `mailto:x`, the rest is opaque.
        None if has_scheme && !rest.starts_with('/') => "",
        None => rest,
    };
    escapes(path, |_| true)
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|next| next.is_ascii_alphanumeric() || "+-.".contains(next))
}

fn is_plain(next: char) -> bool {
    next.is_ascii_alphanumeric() || "-._~!$&'()*+,;=:%".contains(next)
}

fn check_host(host: &str) -> Result<(), String> {
    let port = if let Some(literal) = host.strip_prefix('[') {
        let (address, port) = literal.rsplit_once(']').ok_or("the host lacks its ]")?;
        let address = address.split_once("%25").map_or(address, |(address, _zone)| address);
        address.parse::<Ipv6Addr>().map_err(|_| format!("{address:?} is not an IPv6 address"))?;
        port
    } else {
        characters(host, "a host", |next| {
            is_plain(next) || !next.is_ascii() || "]<>\"".contains(next)
        })?;
        escapes(host, |byte| byte == b'%' || !byte.is_ascii())?;
        host.rfind(':').map_or("", |colon| &host[colon..])
    };
    let is_number = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    if port.is_empty() || port.strip_prefix(':').is_some_and(is_number) {
        Ok(())
    } else {
        Err(format!("{port:?} after the host is not a port"))
    }
}

fn characters(text: &str, part: &str, allows: impl Fn(char) -> bool) -> Result<(), String> {
    let stray = text.chars().find(|&next| !allows(next));
    stray.map_or(Ok(()), |stray| Err(format!("{stray:?} cannot be part of {part}")))
}

fn escapes(text: &str, allows: impl Fn(u8) -> bool) -> Result<(), String> {
    for escape in text.split('%').skip(1) {
        let digits = escape.get(..2).filter(|digits| !digits.starts_with('+'));
        if !digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()).is_some_and(&allows) {
            let start: String = escape.chars().take(2).collect();
            return Err(format!("%{start} is not a valid escape there"));
        }
    }
    Ok(())
}
