' ---- What Excel reports

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    Set justOpened = New Collection
    For Each book In Application.Workbooks
        justOpened.Add book
    Next
    Prepare
End Sub

' A workbook that leaves Protected View cannot be changed until it is activated.
Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    justOpened.Add Wb
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    Prepare
End Sub

' Kept cells would hold on to their workbook after it is closed.
Private Sub host_WorkbookBeforeClose(ByVal Wb As Workbook, Cancel As Boolean)
    NonlifeForget
End Sub

Private Sub Prepare()
    Dim books As Collection, book As Variant
    If Application.ActiveWorkbook Is Nothing Then Exit Sub
    Set books = justOpened
    Set justOpened = New Collection
    ' One of them may have been closed meanwhile.
    On Error Resume Next
    For Each book In books
        Bind book
    Next
    DescribeOnce
End Sub

' MacroOptions fails on a hidden workbook. An open workbook is usually enough, so this waits
' for the first one; where it is not, the add-in stops being hidden for a moment.
Private Sub DescribeOnce()
    Dim active As Workbook, updating As Boolean
    If described Then Exit Sub
    described = True
    On Error Resume Next
    NonlifeDescribe
    If Err.Number <> 0 Then
        Set active = Application.ActiveWorkbook
        updating = Application.ScreenUpdating
        Application.ScreenUpdating = False
        Me.IsAddin = False
        Me.Windows(1).Visible = True
        NonlifeDescribe
        Me.IsAddin = True
        active.Activate
        Application.ScreenUpdating = updating
    End If
    Me.Saved = True
End Sub
