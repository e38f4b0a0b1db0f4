//! What each request is answered with.

use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderMap, HeaderName, HeaderValue};
use hyper::{Method, Request, StatusCode};
use tokio::time::timeout;

use super::examples::Embedded;
use super::guard;
use super::options::MEGABYTE;
use super::sessions::{Refusal, Sessions};
use super::supervisor::{Outcome, Supervisor};

type Response = hyper::Response<Full<Bytes>>;

const PAGE: Embedded = include!(concat!(env!("OUT_DIR"), "/playground.rs"));
const REQUEST_BYTES: usize = 8 * MEGABYTE;
const BODY_TIME: Duration = Duration::from_secs(10);
const JSON: &str = "application/json";

/// With trusted types required and none defined, the browser refuses to parse any string as markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

/// All that the routes answer from.
pub(super) struct Site {
    pub supervisor: Supervisor,
    pub sessions: Sessions,
    pub examples: Bytes,
}

pub(super) async fn answer(request: Request<Incoming>, site: &Site) -> Response {
    let (head, body) = request.into_parts();
    if !guard::is_local(&head) {
        return refusal(StatusCode::FORBIDDEN, "the playground answers only its own page, at 127.0.0.1 or localhost");
    }
    let path = head.uri.path();
    let session = path.strip_prefix("/sessions/");
    let takes_work = session.is_some() || path == "/run" || path == "/sessions";
    match (path, head.method) {
        (_, Method::POST) if takes_work => match submission(&head.headers, body).await {
            Ok(submission) => reply(work(path, session, &submission, site).await),
            Err((status, cause)) => refusal(status, &cause),
        },
        (_, Method::DELETE) if session.is_some() => {
            site.sessions.close(session.unwrap_or_default());
            reply(Ok(Outcome::default()))
        }
        _ if session.is_some() => allow_only("POST, DELETE"),
        _ if takes_work => allow_only("POST"),
        ("/examples", Method::GET | Method::HEAD) => response(StatusCode::OK, JSON, site.examples.clone()),
        ("/", Method::GET | Method::HEAD) => asset("index.html"),
        (path, Method::GET | Method::HEAD) => asset(path.trim_start_matches('/')),
        _ => allow_only("GET, HEAD"),
    }
}

async fn submission(headers: &HeaderMap, body: Incoming) -> Result<Bytes, (StatusCode, String)> {
    // No form of another site can send this type.
    let media_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()?.split(';').next());
    if !media_type.is_some_and(|media_type| media_type.trim().eq_ignore_ascii_case(JSON)) {
        return Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("the request must be {JSON}")));
    }
    let too_large = || {
        let cause = format!("the playground takes at most {} MB; use the command line", REQUEST_BYTES / MEGABYTE);
        (StatusCode::PAYLOAD_TOO_LARGE, cause)
    };
    if body.size_hint().lower() > REQUEST_BYTES as u64 {
        return Err(too_large());
    }
    match timeout(BODY_TIME, Limited::new(body, REQUEST_BYTES).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(error)) => Err((StatusCode::BAD_REQUEST, error.to_string())),
        Err(_) => Err((StatusCode::REQUEST_TIMEOUT, "the request took too long to arrive".to_owned())),
    }
}

async fn work(path: &str, session: Option<&str>, submission: &[u8], site: &Site) -> Result<Outcome, Refusal> {
    let Site { supervisor, sessions, .. } = site;
    match session {
        Some(id) => {
            let command: String = serde_json::from_slice(submission).map_err(|_| Refusal::NoCommand)?;
            sessions.send(id, &command, supervisor).await
        }
        None if path == "/sessions" => sessions.open(submission, supervisor).await,
        None => supervisor.run(submission).await?.ok_or(Refusal::Busy),
    }
}

fn reply(result: Result<Outcome, Refusal>) -> Response {
    match result {
        Ok(outcome) if outcome.is_malformed => response(StatusCode::BAD_REQUEST, JSON, outcome.into_json()),
        Ok(outcome) => response(StatusCode::OK, JSON, outcome.into_json()),
        Err(Refusal::Busy) => {
            refusal(StatusCode::TOO_MANY_REQUESTS, "the playground is busy with other runs; try again soon")
        }
        Err(Refusal::Expired) => refusal(StatusCode::GONE, "the session has ended; open another"),
        Err(Refusal::NoCommand) => {
            refusal(StatusCode::BAD_REQUEST, "expected one command of `configure --interactive`, as a JSON string")
        }
        Err(Refusal::Broken(error)) => {
            refusal(StatusCode::INTERNAL_SERVER_ERROR, &format!("cannot run the solver: {error}"))
        }
    }
}

fn asset(name: &str) -> Response {
    let Some((_, content)) = PAGE.iter().find(|(path, _)| *path == name) else {
        return refusal(StatusCode::NOT_FOUND, "there is no such page");
    };
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    response(StatusCode::OK, media_type, *content)
}

fn allow_only(methods: &'static str) -> Response {
    let mut response = refusal(StatusCode::METHOD_NOT_ALLOWED, &format!("this address takes only {methods}"));
    response.headers_mut().insert(header::ALLOW, HeaderValue::from_static(methods));
    response
}

fn refusal(status: StatusCode, cause: &str) -> Response {
    response(status, JSON, Outcome::failure(cause).into_json())
}

fn response(status: StatusCode, media_type: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
