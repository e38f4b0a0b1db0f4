//! Accepts connections on loopback. Each carries one request, and ends within a bounded time whatever its client does.

use std::convert::Infallible;
use std::io::{self, Write};
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::time::Duration;

use hyper::body::Bytes;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::options::ServeCommand;
use super::routes::Site;
use super::sessions::Sessions;
use super::supervisor::Supervisor;
use super::{examples, routes};
use crate::Diagnostic;
use crate::cli::status::Status;
use crate::cli::terminal;

const USUAL_PORT: u16 = 8642;
const CONNECTIONS: usize = 128;
const HEAD_BYTES: usize = 64 << 10;
const HEAD_TIME: Duration = Duration::from_secs(5);
/// For all of a connection but its run.
const TRANSFER_TIME: Duration = Duration::from_secs(30);
const RETRY_DELAY: Duration = Duration::from_millis(50);

/// Returns only if the server cannot start. A signal ends it, and its workers follow by themselves.
pub(in crate::cli) fn serve(command: &ServeCommand, grammar: &clap::Command) -> u8 {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let Err(error) =
        runtime.and_then(|runtime| runtime.block_on(listen(command, examples::all(grammar).to_string().into())));
    terminal::error(&Diagnostic::new(format!("cannot serve the playground: {error}")));
    Status::BadInput as u8
}

async fn listen(command: &ServeCommand, examples: Bytes) -> io::Result<Infallible> {
    let site = Arc::new(Site {
        supervisor: Supervisor::new(command.limits, command.jobs.into())?,
        sessions: Sessions::new(command.jobs.into(), Duration::from_secs(command.idle_limit.into())),
        examples,
    });
    let swept = site.clone();
    tokio::spawn(async move { swept.sessions.sweep().await });
    let listener = bind(command.port).await?;
    writeln!(io::stdout(), "The playground is at http://{}/ (Ctrl-C ends it)", listener.local_addr()?)?;
    let places = Arc::new(Semaphore::new(CONNECTIONS));
    loop {
        let place = places.clone().acquire_owned().await.map_err(io::Error::other)?;
        // A failure is the client's, or a passing lack of descriptors.
        let Ok((stream, _)) = listener.accept().await else {
            sleep(RETRY_DELAY).await;
            continue;
        };
        let site = site.clone();
        tokio::spawn(async move {
            converse(stream, &site).await;
            drop(place);
        });
    }
}

async fn bind(port: Option<u16>) -> io::Result<TcpListener> {
    match (TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(USUAL_PORT))).await, port) {
        (Ok(listener), _) => Ok(listener),
        (Err(_), None) => TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await,
        (Err(error), Some(port)) => Err(io::Error::other(format!("port {port}: {error}"))),
    }
}

/// When the client hangs up, as the page does on Stop, hyper drops the answer in the making, and so its worker.
async fn converse(stream: TcpStream, site: &Site) {
    _ = stream.set_nodelay(true);
    let service = service_fn(|request| async { Ok::<_, Infallible>(routes::answer(request, site).await) });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEAD_TIME)
        .max_buf_size(HEAD_BYTES)
        .keep_alive(false)
        .serve_connection(TokioIo::new(stream), service);
    // Nobody is left to tell about a broken connection.
    _ = timeout(site.supervisor.longest_run() + TRANSFER_TIME, connection).await;
}
