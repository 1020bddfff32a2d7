//! A headless browser as an engine. It opens a local page that holds the driver, which calls back over a WebSocket on
//! the loopback interface. Each browser gets an empty profile, and is told to look up no host.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempDir;
use tungstenite::handshake::server::{ErrorResponse, Request};
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Message, WebSocket};

const POLL: Duration = Duration::from_millis(10);
/// The read timeout during the WebSocket handshake.
const HANDSHAKE_TIME: Duration = Duration::from_secs(10);

const CHROMIUM_ARGUMENTS: [&str; 10] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-crash-reporter",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];
const FIREFOX_PREFERENCES: &str = r#"
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
"#;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Browser {
    Chromium,
    Firefox,
}

/// A page that waits for its browser. Dropping it deletes the page and the profile.
pub(crate) struct Page {
    folder: TempDir,
    listener: TcpListener,
}

impl Page {
    pub fn new() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("regexam-").rand_bytes(20).tempdir()?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        Ok(Self { folder, listener })
    }

    /// The URL path of the socket. It is the folder's random name, so that no other page can connect in this one's
    /// place.
    fn secret_path(&self) -> String {
        format!("/{}", self.folder.path().file_name().unwrap_or_default().display())
    }

    /// The WebSocket URL that the driver connects to.
    pub fn address(&self) -> io::Result<String> {
        Ok(format!("ws://{}{}", self.listener.local_addr()?, self.secret_path()))
    }

    /// Writes the page, and makes `command` open it.
    pub fn open_with(&self, browser: Browser, script: &str, command: &mut Command) -> io::Result<()> {
        let (folder, page) = (self.folder.path(), self.folder.path().join("page.html"));
        fs::write(&page, format!("<!doctype html><meta charset=utf-8><script>{script}</script>"))?;
        let profile = folder.join("profile");
        fs::create_dir(&profile)?;
        match browser {
            Browser::Chromium => {
                command.args(CHROMIUM_ARGUMENTS).arg(format!("--user-data-dir={}", profile.display()));
                // Chromium refuses to start as root with its sandbox on.
                if self.is_owned_by_root() {
                    command.arg("--no-sandbox");
                }
            }
            Browser::Firefox => {
                fs::write(profile.join("user.js"), FIREFOX_PREFERENCES)?;
                command.args(["--headless", "--no-remote", "--offline", "--profile"]).arg(&profile);
                command.env("MOZ_CRASHREPORTER_DISABLE", "1");
            }
        }
        // A killed browser cannot clean up, so point everything that it writes at the temporary folder.
        command.arg(page).envs(["HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|name| (name, folder)));
        Ok(())
    }

    fn is_owned_by_root(&self) -> bool {
        #[cfg(unix)]
        return self.folder.path().metadata().is_ok_and(|folder| std::os::unix::fs::MetadataExt::uid(&folder) == 0);
        #[cfg(not(unix))]
        false
    }

    /// Pipes that act as the driver's standard input and output. The output closes when the page does, or if
    /// `has_ended` says that the browser exited before connecting.
    pub fn connect(&self, has_ended: impl Fn() -> bool + Send + 'static) -> io::Result<(PipeWriter, PipeReader)> {
        let ((requests, input), (output, answers)) = (io::pipe()?, io::pipe()?);
        let (listener, path) = (self.listener.try_clone()?, self.secret_path());
        thread::spawn(move || {
            while !has_ended() {
                match listener.accept().ok().and_then(|(stream, _)| shake_hands(stream, &path)) {
                    Some(socket) => return drop(relay(socket, requests, answers)),
                    None => thread::sleep(POLL),
                }
            }
        });
        Ok((input, output))
    }
}

/// Completes the WebSocket handshake. `None` unless the client asks for the secret `path`.
fn shake_hands(stream: TcpStream, path: &str) -> Option<WebSocket<TcpStream>> {
    stream.set_nonblocking(false).and(stream.set_nodelay(true)).ok()?;
    stream.set_read_timeout(Some(HANDSHAKE_TIME)).ok()?;
    let admit = |request: &Request, response| {
        if request.uri().path() == path { Ok(response) } else { Err(ErrorResponse::new(None)) }
    };
    let config = WebSocketConfig::default().max_message_size(None).max_frame_size(None);
    let socket = tungstenite::accept_hdr_with_config(stream, admit, Some(config)).ok()?;
    socket.get_ref().set_read_timeout(None).ok()?;
    Some(socket)
}

/// Passes requests to the page and its answers back, until either side closes.
fn relay(mut socket: WebSocket<TcpStream>, mut requests: PipeReader, mut answers: PipeWriter) -> io::Result<()> {
    let mut sender = WebSocket::from_raw_socket(socket.get_ref().try_clone()?, Role::Server, None);
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = requests.read(&mut buffer) {
            if sender.send(Message::text(&*String::from_utf8_lossy(&buffer[..length]))).is_err() {
                return;
            }
        }
    });
    while let Ok(message) = socket.read() {
        if let Message::Text(lines) = message {
            answers.write_all(lines.as_bytes())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_page_that_knows_the_secret_is_connected() {
        let page = Page::new().unwrap();
        let (mut input, mut output) = page.connect(|| false).unwrap();
        let address = page.address().unwrap();
        assert!(tungstenite::connect(format!("{address}x")).is_err());
        let (mut socket, _) = tungstenite::connect(address).unwrap();
        input.write_all(b"asked\n").unwrap();
        assert_eq!(socket.read().unwrap(), Message::text("asked\n"));
        socket.send(Message::text("answered\n")).unwrap();
        drop(socket);
        let mut all = String::new();
        output.read_to_string(&mut all).unwrap();
        assert_eq!(all, "answered\n");
    }

    #[test]
    fn the_output_closes_if_the_browser_never_calls() {
        let (_input, mut output) = Page::new().unwrap().connect(|| true).unwrap();
        assert_eq!(output.read(&mut [0]).unwrap(), 0);
    }
}
