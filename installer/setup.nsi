; The per-user setup. build.py supplies STAGE, OUTPUT, VERSION, XLWINGS and texts.nsh.
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor ${COMPRESSOR}

!include MUI2.nsh
!include LogicLib.nsh
!include Sections.nsh

!define ADDIN_FOLDER "$APPDATA\Microsoft\Excel\XLSTART"
!define SETTINGS_KEY "Software\VB and VBA Program Settings\xlproj"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\xlproj"
!define MENU "$SMPROGRAMS\xlproj"
; All that the setup owns is here. The user's files are never put in it, so it can go whole.
!define RUNTIME "$INSTDIR\xlproj-runtime"

Name "xlproj ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\xlproj"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
BrandingText "xlproj"

!define MUI_FINISHPAGE_TEXT "$(finished)"
!insertmacro MUI_PAGE_WELCOME
!define MUI_COMPONENTSPAGE_NODESC
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE PortugueseBR
!insertmacro MUI_LANGUAGE Portuguese
!include "${STAGE}/texts.nsh"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "xlproj"
VIAddVersionKey /LANG=0 ProductVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileDescription "xlproj setup: population projection for Excel"
VIAddVersionKey /LANG=0 CompanyName "The xlproj project"
VIAddVersionKey /LANG=0 LegalCopyright "The xlproj project"

!macro NoteIfLocked path
    ${If} ${FileExists} "${path}"
        ClearErrors
        FileOpen $1 "${path}" a
        ${If} ${Errors}
            StrCpy $0 1
        ${Else}
            FileClose $1
        ${EndIf}
    ${EndIf}
!macroend

; A silent run cannot ask, so it ends with exit code 2 and changes nothing.
!macro WaitForExcel
    ${Do}
        FindWindow $0 XLMAIN
        !insertmacro NoteIfLocked "${ADDIN_FOLDER}\xlproj.xlam"
        !insertmacro NoteIfLocked "${RUNTIME}\pythonw.exe"
        !insertmacro NoteIfLocked "${RUNTIME}\python.exe"
        ${If} $0 = 0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(close_excel)" /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

; VBA passes the path on in the system's code page. Where that would lose letters, use the short name.
!macro PathForVba result path
    System::Call 'kernel32::lstrcpyA(m .r2, m "${path}")'
    ${If} $2 S== "${path}"
        StrCpy ${result} "${path}"
    ${Else}
        GetFullPathName /SHORT ${result} "${path}"
    ${EndIf}
!macroend

Section "$(for_excel)"
    SectionIn RO
    !insertmacro WaitForExcel
    RMDir /r "${RUNTIME}"
    RMDir /r "${MENU}"
    SetOutPath "${RUNTIME}"
    File /r "${STAGE}/runtime/*"
    SetOutPath "$INSTDIR"
    File "${STAGE}/xlproj.cmd" "${STAGE}/xlproj-addin.cmd" "${STAGE}/third-party-licences.txt"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    ; If this fails, the first click is only slower.
    DetailPrint "$(warming)"
    nsExec::ExecToLog '"${RUNTIME}\python.exe" -m udfs.setup.warm'
    Pop $0

    ; Read-only, so that an analyst's work is saved under another name.
    SetOutPath "$INSTDIR\workbooks"
    !insertmacro RemoveTemplates
    !insertmacro AddTemplates

    SetOutPath "${ADDIN_FOLDER}"
    File "${STAGE}/xlproj.xlam"
    !insertmacro PathForVba $3 "${RUNTIME}"
    WriteRegStr HKCU "${SETTINGS_KEY}\Install" Python "$3\pythonw.exe"
    WriteRegStr HKCU "${SETTINGS_KEY}\Install" DllFolder "$3"
    WriteRegStr HKCU "${SETTINGS_KEY}\Install" Xlwings "${XLWINGS}"

    SetOutPath "$INSTDIR"
    CreateDirectory "${MENU}"
    CreateShortcut "${MENU}\$(my_town).lnk" "${RUNTIME}\pythonw.exe" "-m udfs.setup.start_menu town"
    CreateShortcut "${MENU}\$(run_study).lnk" "${RUNTIME}\pythonw.exe" "-m udfs.setup.start_menu study"
    CreateShortcut "${MENU}\$(diagnostics).lnk" "${RUNTIME}\pythonw.exe" "-m udfs.setup.start_menu doctor"
    CreateShortcut "${MENU}\$(templates).lnk" "$INSTDIR\workbooks"
    CreateShortcut "${MENU}\$(uninstall).lnk" "$INSTDIR\uninstall.exe"

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "xlproj"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section "$(for_calc)" calc
    nsExec::ExecToLog '"${RUNTIME}\python.exe" -m udfs.setup.addin install calc'
    Pop $0
    ${If} $0 != 0
        MessageBox MB_OK|MB_ICONEXCLAMATION "$(calc_failed)" /SD IDOK
    ${EndIf}
SectionEnd

; The extension is offered only where LibreOffice is installed.
Function .onInit
    ReadRegStr $0 HKLM "SOFTWARE\LibreOffice\UNO\InstallPath" ""
    ${If} $0 == ""
        !insertmacro UnselectSection ${calc}
        SectionSetText ${calc} ""
    ${EndIf}
FunctionEnd

Section Uninstall
    !insertmacro WaitForExcel
    ReadRegStr $0 HKLM "SOFTWARE\LibreOffice\UNO\InstallPath" ""
    ${If} $0 != ""
        nsExec::ExecToLog '"${RUNTIME}\python.exe" -m udfs.setup.addin uninstall calc'
        Pop $0
    ${EndIf}
    Delete "${ADDIN_FOLDER}\xlproj.xlam"
    DeleteRegKey HKCU "${SETTINGS_KEY}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    RMDir /r "${MENU}"
    RMDir /r "${RUNTIME}"
    !insertmacro RemoveTemplates
    Delete "$INSTDIR\xlproj.cmd"
    Delete "$INSTDIR\xlproj-addin.cmd"
    Delete "$INSTDIR\third-party-licences.txt"
    Delete "$INSTDIR\uninstall.exe"
    ; Without /r: a folder in which the user has saved something stays.
    RMDir "$INSTDIR\workbooks"
    RMDir "$INSTDIR"
SectionEnd
