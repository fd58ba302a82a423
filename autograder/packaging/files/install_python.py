"""Installs conda-forge's build of a current Python into a folder. setup.sh runs this."""

import asyncio
import sys

from rattler import VirtualPackage, install, solve

PYTHON = "python 3.14.* *_cp314"


async def main(folder: str) -> None:
    packages = await solve(
        ["conda-forge"], [PYTHON, "pip"], virtual_packages=VirtualPackage.detect()
    )
    await install(packages, folder, show_progress=False)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
