@echo off
rem Runs gramstream. JAVA_HOME chooses the JDK, JAVA_OPTS adds options for the JVM, and GRAMSTREAM_CLASSPATH adds jars.
setlocal DisableDelayedExpansion

set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME:"=%\bin\java.exe"

rem The first option is known from Java 17 on, and the second from Java 23 on.
set "options=--add-modules jdk.incubator.vector --enable-native-access=ALL-UNNAMED"
"%java%" %options% -version >nul 2>&1 || goto unfit
"%java%" --sun-misc-unsafe-memory-access=allow -version >nul 2>&1 && set "options=%options% --sun-misc-unsafe-memory-access=allow"

rem Extra jars come after our own. Each pass takes one entry off the list.
set "jars=%~dp0..\gramstream.jar"
set "rest="
if defined GRAMSTREAM_CLASSPATH set "rest=%GRAMSTREAM_CLASSPATH:"=%"
:next
if not defined rest goto run
set "entry="
for /f "tokens=1* delims=;" %%a in ("%rest%") do (
  set "entry=%%a"
  set "rest=%%b"
)
if not defined entry goto run
if not exist "%entry%" goto missing
if exist "%entry%\*" set "entry=%entry%\*"
set "jars=%jars%;%entry%"
goto next

:run
"%java%" %options% -Xlog:disable "-Xlog:all=warning,cds*=off:stderr" -Dgramstream.launcher=bin\gramstream %JAVA_OPTS% -cp "%jars%" io.gramstream.cli.Main %*
exit /b %ERRORLEVEL%

:missing
>&2 echo gramstream: GRAMSTREAM_CLASSPATH names "%entry%", which is missing
exit /b 1

:unfit
>&2 echo gramstream: "%java%" is missing or too old; install JDK 17 or newer, or set JAVA_HOME
exit /b 1
