"""Runs a Windows Python with xl_nonlife installed, under Wine. Without arguments it runs tests/windows.

It needs Debian's packages wine, wine64 and binutils-mingw-w64-x86-64.
"""
