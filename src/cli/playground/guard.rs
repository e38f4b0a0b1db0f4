//! Keeps the pages of other sites from using the playground through the user's browser.

use hyper::header::{HOST, ORIGIN};
use hyper::http::request::Parts;

/// Whether a request is addressed to this machine by name, and comes from no page but our own.
///
/// A site that points its own name at 127.0.0.1 still sends that name as the host. Any port will do, since a
/// tunnel may change it.
pub(super) fn is_local(request: &Parts) -> bool {
    let mut hosts = request.headers.get_all(HOST).iter();
    let (Some(Ok(host)), None) = (hosts.next().map(|host| host.to_str()), hosts.next()) else { return false };
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let own_origin = format!("http://{host}");
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|own| name.eq_ignore_ascii_case(own))
        && request.uri.authority().is_none_or(|authority| authority == host)
        && request.headers.get_all(ORIGIN).iter().all(|origin| *origin == own_origin)
}
