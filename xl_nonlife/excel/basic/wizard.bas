' ---- The Insert Function dialog

' Each sign alone misleads: the toolbars are also greyed out while a workbook opens, and Replace has
' a window of the same class. The dialog calculates only the active cell.
Private Function WizardIsOpen() As Boolean
    Dim home As Range
    On Error GoTo cannotTell
    If Not DialogIsShown() Then Exit Function
    If Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    Set home = CallingCell()
    If home Is Nothing Then WizardIsOpen = True Else WizardIsOpen = (PlaceOf(home) = PlaceOf(Application.ActiveCell))
cannotTell:
End Function

Private Function DialogIsShown() As Boolean
    Dim dialog As LongPtr
    Do
        dialog = FindWindowExA(0, dialog, "bosa_sdm_XL9", 0)
        If dialog = 0 Then Exit Function
    Loop Until IsWindowVisible(dialog) <> 0
    DialogIsShown = True
End Function

Private Sub DescribeArgument(ByVal helpText As String)
    If argumentHelp Is Nothing Then Set argumentHelp = New Collection
    argumentHelp.Add helpText
End Sub

' A failure is told at the end, so that the later functions keep their help.
Private Sub DescribeFunction(ByVal functionName As String, ByVal categoryName As String, ByVal summary As String)
    Dim fullName As String, texts() As String, position As Long
    fullName = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & functionName
    On Error GoTo refused
    If argumentHelp Is Nothing Then
        Application.MacroOptions Macro:=fullName, Description:=summary, Category:=categoryName
        Exit Sub
    End If
    ReDim texts(1 To argumentHelp.Count)
    For position = 1 To argumentHelp.Count
        texts(position) = argumentHelp(position)
    Next
    Set argumentHelp = Nothing
    Application.MacroOptions Macro:=fullName, Description:=summary, Category:=categoryName, ArgumentDescriptions:=texts
    Exit Sub
refused:
    describeProblem = functionName & ": " & Err.Description
End Sub
