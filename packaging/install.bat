@echo off
rem Install HFR Desk from this kit: double-click this, or run install.bat [--into FOLDER]
setlocal
set PYTHON=python
for %%v in (3.11 3.12 3.13 3.14) do (
    findstr /c:"\"%%v\"" "%~dp0kit.json" >nul && py -%%v -c "" 2>nul && set "PYTHON=py -%%v"
)
%PYTHON% -B "%~dp0install.py" %*
set STATUS=%ERRORLEVEL%
if %STATUS% equ 9009 echo This kit needs Python 3.11 or later. Install it, then run this again.
pause
exit /b %STATUS%
