"""How ./dev installs and builds, with stand-ins for the package manager and for CMake."""

import os
import shutil

from command_test import ROOT, CommandTest

# Makes a `luge` that repeats its arguments and its input.
CMAKE = r"""
echo "compiling"
[ "$1" = --build ] || exit 0
mkdir -p "$2"
printf '#!/bin/sh\nprintf "<%%s>" "$@"; cat\n' > "$2/luge"
chmod +x "$2/luge"
"""

# Knows every package as installed, but for those in $MISSING.
DPKG_QUERY = """
case " $MISSING " in
*" $4 "*) printf ' not-installed' ;;
*) printf ' installed' ;;
esac
"""


class Dev(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "dev", self.folder)
        for name in ("bash", "cat", "chmod", "dirname", "env", "mkdir"):
            (self.tools / name).symlink_to(shutil.which(name))
        self.tool("cmake", CMAKE)
        self.environment = {"PATH": str(self.tools)}

    def on_debian(self, missing, apt_status=0):
        self.environment["MISSING"] = missing
        self.tool("dpkg-query", DPKG_QUERY)
        self.tool("apt-get", f'echo "apt-get $*"; exit {apt_status}')
        self.tool("sudo", 'echo sudo; exec "$@"')

    def test_the_program_gets_the_streams_and_arguments(self):
        self.on_debian("")
        result = self.call("./dev", "run", "a b.luge", "$x", text="input")
        self.assertEqual(result.stdout, "<run><a b.luge><$x>input")
        self.assertNotIn("apt-get", result.stderr)

    def test_only_what_is_missing_is_installed(self):
        self.on_debian("llvm-19-dev golang-go")
        errors = self.call("./dev", "run", "a.luge").stderr
        self.assertIn("dev: installing llvm-19-dev\n", errors)
        self.assertRegex(errors, r"apt-get install (-\S+ )+llvm-19-dev\n")
        self.assertEqual("sudo" in errors, os.geteuid() != 0)

    def test_a_failed_installation_names_the_packages(self):
        self.on_debian("cmake", apt_status=100)
        self.assertIn("named as in Debian 12: cmake",
                      self.call("./dev", "run", "a.luge", status=1).stderr)

    def test_another_system_is_told_the_packages(self):
        self.assertRegex(self.call("./dev", "run", "a.luge").stderr, "not Debian.*llvm-19-dev")

    def test_a_failed_build_shows_why(self):
        self.tool("cmake", "echo no compiler; exit 1")
        self.assertIn("no compiler", self.call("./dev", "run", "a.luge", status=1).stderr)

    def test_an_unknown_command(self):
        self.assertIn("usage: ./dev", self.call("./dev", "fly", status=2).stderr)
