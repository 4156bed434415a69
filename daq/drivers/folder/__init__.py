"""Files that a CMM or a bench drops in a folder."""

from daq.drivers.folder.watching import FolderDriver

DRIVER = FolderDriver()
