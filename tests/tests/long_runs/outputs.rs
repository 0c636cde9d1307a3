//! Files that are written as checkpoints are.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;

use qbnb_core::output_file::{check, collide, write};
use tempfile::tempdir;

#[test]
fn a_link_stays_a_link_and_a_private_file_stays_private() {
    let directory = tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| directory.path().join(name));
    symlink("file", &link).unwrap();
    check(&link).unwrap();
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    write(&link, "a long text").unwrap();
    fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
    check(&link).unwrap();
    assert_eq!(fs::read_to_string(&file).unwrap(), "a long text");
    write(&link, "short").unwrap();
    assert_eq!(fs::read_to_string(&file).unwrap(), "short");
    let mode = fs::metadata(&file).unwrap().permissions().mode();
    assert!(link.is_symlink() && mode & 0o777 == 0o600);
}

#[test]
fn the_check_and_the_write_agree_on_what_can_be_a_file() {
    let directory = tempdir().unwrap();
    fs::write(directory.path().join("file"), "").unwrap();
    symlink("loop", directory.path().join("loop")).unwrap();
    UnixListener::bind(directory.path().join("socket")).unwrap();
    let (longest, too_long) = ("n".repeat(255), "n".repeat(256));
    for name in [
        "", "..", "new/", "new/.", "new/a", "file/a", "loop", "socket", &too_long, &longest,
    ] {
        let (path, is_possible) = (directory.path().join(name), name == longest);
        assert_eq!(check(&path).is_ok(), is_possible, "{name}");
        assert_eq!(write(&path, "text").is_ok(), is_possible, "{name}");
    }
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 4);
}

/// The superuser may write anything, and the test then shows that it still can.
#[test]
fn the_permissions_of_the_file_decide_and_not_those_of_its_folder() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("file");
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&directory, PermissionsExt::from_mode(0o555)).unwrap();
    for text in ["a longer text", "short"] {
        check(&path).and_then(|()| write(&path, text)).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }

    fs::set_permissions(&directory, PermissionsExt::from_mode(0o755)).unwrap();
    fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
    let may_write = fs::File::options().write(true).open(&path).is_ok();
    assert_eq!(check(&path).is_ok(), may_write);
    assert_eq!(write(&path, "new").is_ok(), may_write);
}

#[test]
fn files_with_like_names_do_not_collide() {
    let directory = tempdir().unwrap();
    fs::create_dir(directory.path().join("sub")).unwrap();
    let collides = |name| collide(directory.path().join("run"), directory.path().join(name));
    assert!(collides("sub/../run") && collides(".run.lock"));
    for name in [
        "sub/run",
        "run.lock",
        ".run",
        ".run.1.lock",
        "sub/.run.lock",
    ] {
        assert!(!collides(name), "{name}");
    }
}
