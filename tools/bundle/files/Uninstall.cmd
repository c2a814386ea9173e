@echo off
setlocal DisableDelayedExpansion
set "addin=%APPDATA%\Microsoft\Excel\XLSTART\xl_nonlife.xlam"
set "home=%LOCALAPPDATA%\xl_nonlife"
if exist "%addin%" del "%addin%"
if exist "%addin%" goto in_use
if not exist "%home%" goto removed
rem Only what Install.cmd made, since the user may keep files of their own here.
cd /d "%home%"
if errorlevel 1 goto in_use
for /d %%f in (program-*) do rmdir /s /q "%%f"
for /d %%f in (program-*) do goto in_use
if exist xl-nonlife.cmd del xl-nonlife.cmd
cd ..
rmdir xl_nonlife 2>nul
:removed
echo xl_nonlife is removed. Your workbooks are unchanged.
pause
exit /b 0

:in_use
echo xl_nonlife is still in use; close every Excel window and run Uninstall.cmd again.
pause
exit /b 2
