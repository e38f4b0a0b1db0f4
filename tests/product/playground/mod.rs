//! `owlingo serve`, over real connections to loopback. The page itself is tested by `tests/browser/journey.py`.

mod client;
mod guards;
mod limits;
mod routes;
mod sealing;
mod sessions;
