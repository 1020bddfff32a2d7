//! Our end of the WebSocket that a page calls back on.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::net::TcpStream;
use std::thread;
use std::time::Duration;

use tungstenite::handshake::server::{ErrorResponse, Request};
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Message, WebSocket};

use super::Page;

const POLL: Duration = Duration::from_millis(10);
/// The read timeout during the WebSocket handshake.
const HANDSHAKE_TIME: Duration = Duration::from_secs(10);

impl Page {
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
        let page = Page::new("browser".as_ref()).unwrap();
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
        let (_input, mut output) = Page::new("browser".as_ref()).unwrap().connect(|| true).unwrap();
        assert_eq!(output.read(&mut [0]).unwrap(), 0);
    }
}
