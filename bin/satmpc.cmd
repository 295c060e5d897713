@echo off
rem Runs satmpc from this clone on Windows, after building it if the jar is missing. JAVA_OPTS goes to the JVM.
rem After a change to the source, build it again with: mvn -Dquick package
setlocal
set "JAR=%~dp0..\sim\target\satmpc.jar"
if exist "%JAR%" goto run
echo Building satmpc... 1>&2
pushd "%~dp0.."
call mvn -B -q -Dquick package 1>&2 <nul
popd
if exist "%JAR%" goto run
echo The build failed. It needs Maven and a JDK of version 17 or later. 1>&2
exit /b 1

:run
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" %JAVA_OPTS% -jar "%JAR%" %*
exit /b %ERRORLEVEL%
