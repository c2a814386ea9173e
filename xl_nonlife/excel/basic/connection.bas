' ---- The connection to Python

' A call is never made twice: if Python ends during one, the user may have ended it for being stuck.
Private Function AskPython(ByVal functionName As String, ByVal uses1904 As Boolean, sent As Variant) As Variant
    Dim problem As String
    If Not Connected() Then
        AskPython = Refusal(pauseReason)
        Exit Function
    End If
    On Error Resume Next
    ' In a variable the request would go by reference, and COM would carry it all back.
    AskPython = pythonServer.CallUDF("xl_nonlife.excel.bridge", "calculate", Array(functionName, uses1904, sent))
    If Err.Number = 0 Then Exit Function
    problem = Err.Description
    If IsAlive() Then
        AskPython = Refusal(WithDoctor("did not answer", LineOf(problem, 0)))
    Else
        Pause SECONDS_AFTER_ENDING, "Python ended during a calculation; " & _
            "press Ctrl+Alt+F9 to calculate again, with less data if it was stuck"
        AskPython = Refusal(pauseReason)
    End If
End Function

' A Python that has ended between formulas is started again. Asking costs a call, so it is done once a second.
Private Function Connected() As Boolean
    If Not pythonServer Is Nothing And Now <> lastAskedAt Then
        lastAskedAt = Now
        If Not IsAlive() Then Set pythonServer = Nothing
    End If
    If pythonServer Is Nothing And Abs(Now - pausedAt) * 86400 >= pauseSeconds Then
        On Error Resume Next
        Set pythonServer = XLPy()
        If Err.Number <> 0 Then Pause SECONDS_AFTER_FAILED_START, WhyNotStarted(Err.Description)
    End If
    Connected = Not pythonServer Is Nothing
End Function

Private Function IsAlive() As Boolean
    On Error Resume Next
    IsAlive = pythonServer.Bool(True)
End Function

' Without a pause, each of a thousand filled formulas would wait for a Python of its own.
Private Sub Pause(ByVal seconds As Long, ByVal reason As String)
    Set pythonServer = Nothing
    pausedAt = Now
    pauseSeconds = seconds
    pauseReason = reason
End Sub

' The DLL gives Windows' own words on a second line.
Private Function WhyNotStarted(ByVal problem As String) As String
    Dim fromWindows As String
    If LineOf(problem, 1) Like "Error message: *" Then fromWindows = Mid$(LineOf(problem, 1), Len("Error message: "))
    If InStr(fromWindows, "denied") > 0 Then
        WhyNotStarted = "Windows does not let Excel start Python, as under Defender's rule against child processes " & _
            "of Office; ask your IT department to exempt the pythonw.exe that doctor names"
    Else
        WhyNotStarted = WithDoctor("could not start", LineOf(problem, 0) & fromWindows)
    End If
End Function

Private Function WithDoctor(ByVal mishap As String, ByVal cause As String) As String
    WithDoctor = "Python " & mishap & " (" & cause & "); double-click Doctor.cmd, or run xl-nonlife doctor"
End Function

Private Function LineOf(ByVal message As String, ByVal position As Long) As String
    LineOf = Trim$(Split(Replace(message, vbCr, "") & vbLf & vbLf, vbLf)(position))
End Function
