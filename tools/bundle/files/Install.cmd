@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0program\install.py" goto packed
"%~dp0program\python\python.exe" -I "%~dp0program\install.py" %*
set outcome=%errorlevel%
if "%outcome%"=="0" goto done
if "%outcome%"=="1" goto done
if "%outcome%"=="2" goto done
echo Python could not run here. Move this folder to a plain path such as C:\Temp\xl and try again.
echo If that fails too, ask your IT department whether a virus scanner or a policy blocks program\python\python.exe.
:done
pause
exit /b %outcome%

:packed
echo The other files are missing; right-click the zip, choose Extract All, and run Install.cmd in the new folder.
pause
exit /b 2
