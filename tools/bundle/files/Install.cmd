@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0program\install.py" goto packed
"%~dp0program\python\python.exe" -I "%~dp0program\install.py" %*
set outcome=%errorlevel%
pause
exit /b %outcome%

:packed
echo The other files are missing; right-click the zip, choose Extract All, and run Install.cmd in the new folder.
pause
exit /b 2
