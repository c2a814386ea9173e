@echo off
setlocal DisableDelayedExpansion
if not exist "%LOCALAPPDATA%\xl_nonlife\xl-nonlife.cmd" goto absent
call "%LOCALAPPDATA%\xl_nonlife\xl-nonlife.cmd" doctor
set outcome=%errorlevel%
pause
exit /b %outcome%

:absent
echo xl_nonlife is not installed; close Excel and run Install.cmd.
pause
exit /b 1
