"""sone-run, in the build and in the Debian package."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(__file__).resolve().parents[3] / "build"
SONE_RUN = BUILD / "sone-run"


def run(*words, **environment):
    clean = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    return subprocess.run(words, capture_output=True, text=True, env=clean | environment)


class SoneRun(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()

    def test_the_folder_comes_first_and_no_entry_is_empty(self):
        folder = str(BUILD.resolve() / "compat")
        self.assertEqual(run(SONE_RUN, "--folder").stdout, folder + "\n")
        for before, after in (("", folder), ("/opt/lib", folder + ":/opt/lib")):
            self.assertEqual(run(SONE_RUN, "printenv", "LD_LIBRARY_PATH", LD_LIBRARY_PATH=before).stdout, after + "\n")

    def test_arguments_and_status_pass_through(self):
        done = run(SONE_RUN, "--", "sh", "-c", 'printf "%s|" "$@"; exit 7', "sh", "a b", "", "*", "--help")
        self.assertEqual((done.returncode, done.stdout), (7, "a b||*|--help|"))

    def test_its_own_failures_have_their_own_status(self):
        self.assertEqual(run(SONE_RUN).returncode, 125)
        self.assertEqual(run(SONE_RUN, "--nonsense").returncode, 125)
        self.assertEqual(run(SONE_RUN, self.scratch / "missing").returncode, 127)

    def test_it_never_falls_back_on_the_real_libraries(self):
        folder = self.scratch / "a:b"
        folder.mkdir()
        copy = shutil.copy(SONE_RUN, folder)
        self.assertIn("there are no stand-ins", run(copy, "true").stderr)
        (folder / "compat").mkdir()
        (folder / "compat/libmp3lame.so.0").touch()
        self.assertIn("the loader cannot search", run(copy, "true").stderr)

    def test_the_package_keeps_the_stand_ins_private(self):
        subprocess.run(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.scratch], check=True,
                       stdout=subprocess.DEVNULL)
        root = self.scratch / "moved here"
        subprocess.run(["dpkg-deb", "--raw-extract", next(self.scratch.glob("sone_*.deb")), root], check=True)
        link = self.scratch / "link"
        link.symlink_to(root / "usr/bin/sone-run")
        folder = Path(run(link, "--folder").stdout.rstrip("\n"))

        self.assertEqual(folder.parts[-2:], ("sone", "compat"))
        for built in (BUILD / "compat").glob("lib*.so.*"):
            self.assertEqual(list(root.rglob(built.name)), [folder / built.name])
        self.assertFalse(list(root.rglob("ld.so.conf*")))
        for control_file in (root / "DEBIAN").glob("[cs]*"):  # control, shlibs, symbols
            self.assertNotRegex(control_file.read_text(), "(?m)^(Provides|Replaces|Conflicts|libmp3lame|libfdk)")
        self.assertTrue(list(root.rglob("sone-run.1*")))
        self.assertIn("sone", run(link, "lame", "--version").stdout)
        self.assertNotIn("sone", run("lame", "--version").stdout)
