@echo off
setlocal DisableDelayedExpansion
set "addin=%APPDATA%\Microsoft\Excel\XLSTART\xl_nonlife.xlam"
set "home=%LOCALAPPDATA%\xl_nonlife"
if exist "%addin%" del "%addin%"
if exist "%addin%" goto in_use
if exist "%home%" rmdir /s /q "%home%"
if exist "%home%" goto in_use
echo xl_nonlife is removed. Your workbooks are unchanged.
pause
exit /b 0

:in_use
echo xl_nonlife is still in use; close every Excel window and run Uninstall.cmd again.
pause
exit /b 2
