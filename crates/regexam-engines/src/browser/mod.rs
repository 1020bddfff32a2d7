//! A headless browser as an engine. It opens a local page that holds the driver, which calls back over a WebSocket on
//! the loopback interface. Each browser gets an empty profile, and is told to look up no host.

mod snap;
#[cfg(feature = "browser")]
mod socket;

use std::ffi::OsStr;
use std::net::{Ipv4Addr, TcpListener};
use std::process::Command;
use std::{fs, io};

use tempfile::TempDir;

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
    /// A page in a place that `program` can read.
    pub fn new(program: &OsStr) -> io::Result<Self> {
        let parent = snap::shared_folder(program).unwrap_or_else(std::env::temp_dir);
        fs::create_dir_all(&parent)?;
        let folder = tempfile::Builder::new().prefix("regexam-").rand_bytes(20).tempdir_in(parent)?;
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
        // A snap finds its own folders by way of the real ones.
        if snap::shared_folder(command.get_program()).is_none() {
            command.envs(["HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|name| (name, folder)));
        }
        command.arg(page);
        Ok(())
    }

    fn is_owned_by_root(&self) -> bool {
        #[cfg(unix)]
        return self.folder.path().metadata().is_ok_and(|folder| std::os::unix::fs::MetadataExt::uid(&folder) == 0);
        #[cfg(not(unix))]
        false
    }

    #[cfg(not(feature = "browser"))]
    pub fn connect(&self, _: impl Fn() -> bool) -> io::Result<(io::PipeWriter, io::PipeReader)> {
        Err(io::Error::other("this build has no browsers: build it with `--features browser`"))
    }
}
