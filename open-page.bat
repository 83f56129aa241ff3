@echo off
rem Double-click to open the page. The first time, this installs the program, which needs internet.
setlocal
cd /d "%~dp0"
fc /b pyproject.toml .venv\installed.toml >nul 2>&1 && goto open

echo Installing. Installation en cours. Instalando.
if not exist .venv\Scripts\python.exe py -3 -m venv .venv 2>nul
if not exist .venv\Scripts\python.exe python -m venv .venv
.venv\Scripts\python.exe -m pip install --prefer-binary --editable . || goto failed
copy /y pyproject.toml .venv\installed.toml >nul

:open
.venv\Scripts\python.exe -c "from accuracy_estimate.cli.launcher import main; main()" %* || pause
exit /b

:failed
echo The installation failed. It needs internet, and Python 3.11 or later from python.org.
echo Installation impossible. Il faut internet, et Python 3.11 ou plus, sur python.org.
echo No se pudo instalar. Se necesita internet, y Python 3.11 o posterior, de python.org.
pause
exit /b 1
