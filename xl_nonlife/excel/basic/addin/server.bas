' ---- Starting Python

' Ends the last Python and starts another. The DLL would look for the old one under the same command line,
' so each gets a number.
Public Function NewPython() As Object
    Dim result As Variant
    LoadDll
    If starts > 0 Then XLPyDLLActivateAuto result, ServerCommand() & " " & starts, DLL_STOP
    starts = starts + 1
    If XLPyDLLActivateAuto(result, ServerCommand() & " " & starts, DLL_START) <> 0 Then Err.Raise 1000, , result
    Set NewPython = result
End Function

' pip puts it beside Python, or one folder up in a virtual environment.
Private Sub LoadDll()
    Dim folder As String
    folder = FolderOf(PythonPath())
    If LoadLibraryA(folder & "\" & DLL_NAME) <> 0 Then Exit Sub
    If LoadLibraryA(FolderOf(folder) & "\" & DLL_NAME) <> 0 Then Exit Sub
    Err.Raise 1000, , DLL_NAME & " is missing or blocked in " & folder
End Sub

Private Function FolderOf(ByVal inner As String) As String
    If InStr(inner, "\") > 0 Then FolderOf = Left$(inner, InStrRev(inner, "\") - 1)
End Function
