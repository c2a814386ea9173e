' ---- The reasons behind errors
'
' A failure is kept with its cell. It is told only while it is sure to be current; otherwise
' the cell's formula is replayed, which also serves after a workbook is opened again.

Private Sub NoteSuccess(ByVal home As Range, ByVal functionName As String)
    Dim failure As Variant
    failure = KeptFailure(home)
    If IsEmpty(failure) Then Exit Sub
    If functionName <> failure(failureReporter) And functionName <> failure(failureOrigin) Then Exit Sub
    ' With two calls in the formula, the other one may be the one that fails.
    If CallsIn(failure(failureFormula), functionName) < 2 Then DropFailure home
End Sub

Private Sub NoteFailure(ByVal home As Range, ByVal functionName As String, given As Variant, _
        ByVal shown As Variant, ByVal reason As String)
    Dim failure As Variant, earlier As Variant
    failure = Array(home, FormulaOf(home), functionName, functionName, shown, reason)
    If replaying Then earlier = replayedFailure Else earlier = EarlierFailure(home, functionName)
    If IsPassedOn(earlier, given) Then
        failure(failureOrigin) = earlier(failureOrigin)
        failure(failureReason) = earlier(failureReason)
    End If

    DropFailure home
    If replaying Then
        replayedFailure = failure
        If IsSameError(shown, replayedError) Then replayedReason = failure(failureReason)
    ElseIf Not home Is Nothing Then
        ' What is half typed in the dialog is not the cell's formula.
        If Not WizardIsOpen() Then KeepFailure home, failure
    End If
End Sub

' The cell's failure, unless this same call left it there in an earlier calculation.
Private Function EarlierFailure(ByVal home As Range, ByVal functionName As String) As Variant
    Dim failure As Variant
    failure = KeptFailure(home)
    If IsEmpty(failure) Then Exit Function
    If failure(failureReporter) <> functionName Or CallsIn(failure(failureFormula), functionName) > 1 Then
        EarlierFailure = failure
    End If
End Function

Private Function IsPassedOn(failure As Variant, given As Variant) As Boolean
    Dim position As Long
    If IsEmpty(failure) Then Exit Function
    For position = 0 To UBound(given)
        If Not IsMissing(given(position)) Then
            If IsSameError(given(position), failure(failureError)) Then IsPassedOn = True
        End If
    Next
End Function

Private Function IsSameError(one As Variant, other As Variant) As Boolean
    If IsObject(one) Then Exit Function
    If IsError(one) And IsError(other) Then IsSameError = (CStr(one) = CStr(other))
End Function

Private Sub KeepFailure(ByVal home As Range, failure As Variant)
    If keptFailures Is Nothing Then Set keptFailures = New Collection
    If keptFailures.Count >= MOST_FAILURES_KEPT Then Set keptFailures = New Collection
    keptFailures.Add failure, PlaceOf(home)
End Sub

Private Sub DropFailure(ByVal home As Range)
    If keptFailures Is Nothing Or home Is Nothing Then Exit Sub
    On Error Resume Next
    keptFailures.Remove PlaceOf(home)
End Sub

Public Sub NonlifeForget()
    Set keptFailures = Nothing
End Sub

' A kept Range moves with its cell when rows are inserted, and fails once the cell or its workbook is gone.
Private Function KeptFailure(ByVal home As Range) As Variant
    Dim failure As Variant
    If keptFailures Is Nothing Or home Is Nothing Then Exit Function
    On Error GoTo noneKept
    failure = keptFailures(PlaceOf(home))
    If PlaceOf(failure(failureCell)) <> PlaceOf(home) Then Exit Function
    If failure(failureFormula) = FormulaOf(home) Then KeptFailure = failure
noneKept:
End Function

Private Function PlaceOf(ByVal home As Range) As String
    PlaceOf = home.Worksheet.Parent.Name & "]" & home.Worksheet.Name & "!" & home.Address
End Function

' Empty where a protected sheet hides it.
Private Function FormulaOf(ByVal home As Range) As String
    On Error Resume Next
    FormulaOf = home.Formula
End Function

Private Function CallsIn(ByVal formulaText As String, ByVal functionName As String) As Long
    CallsIn = UBound(Split(" " & UCase$(formulaText), functionName & "("))
End Function

Private Function Mentions(ByVal formulaText As String, ByVal words As String) As Boolean
    Dim piece As Variant
    For Each piece In Split(words, " ")
        If InStr(UCase$(formulaText), piece) > 0 Then Mentions = True
    Next
End Function

' True if each calculation of the cell makes the failed calls exactly once, and so renews or drops the failure.
Private Function IsCurrent(failure As Variant) As Boolean
    Dim formulaText As String
    formulaText = failure(failureFormula)
    If Mentions(formulaText, "IF( IFS( IFERROR( IFNA( CHOOSE( SWITCH( XLOOKUP( FILTER( LET( LAMBDA(") Then Exit Function
    IsCurrent = CallsIn(formulaText, failure(failureReporter)) = 1 And CallsIn(formulaText, failure(failureOrigin)) = 1
End Function

' Evaluate knows no cell of its own, so a formula that depends on where it stands cannot be replayed.
Private Function CanReplay(ByVal formulaText As String) As Boolean
    If formulaText = "" Or Len(formulaText) > LONGEST_TO_EVALUATE Then Exit Function
    If Application.ReferenceStyle <> xlA1 Then Exit Function
    CanReplay = Not Mentions(formulaText, "@ [#THIS SINGLE( ROW() COLUMN() NONLIFE_WHY(")
End Function

Private Function ReasonOnReplay(ByVal home As Range, ByVal shown As Variant) As String
    replayedError = shown
    replayedFailure = Empty
    replayedReason = ""
    replaying = True
    On Error Resume Next
    home.Worksheet.Evaluate home.Formula
    replaying = False
    ReasonOnReplay = replayedReason
End Function

Private Function ReasonFor(ByVal home As Range, ByVal shown As Variant) As String
    Dim failure As Variant, lastReason As String
    If home Is Nothing Or Not (IsSameError(shown, CVErr(xlErrValue)) Or IsSameError(shown, CVErr(xlErrNum))) Then
        ReasonFor = GeneralReason(shown)
        Exit Function
    End If
    If home.HasArray Then Set home = home.CurrentArray.Cells(1, 1)
    failure = KeptFailure(home)
    If Not IsEmpty(failure) Then
        If IsSameError(shown, failure(failureError)) Then lastReason = failure(failureReason)
        If IsCurrent(failure) Then ReasonFor = lastReason
        If ReasonFor <> "" Then Exit Function
    End If

    If Not home.HasFormula Then
        ReasonFor = GeneralReason(shown)
    ElseIf CanReplay(FormulaOf(home)) Then
        ReasonFor = ReasonOnReplay(home, shown)
        If ReasonFor = "" Then ReasonFor = GeneralReason(shown)
    ElseIf lastReason <> "" Then
        ReasonFor = "when " & failure(failureOrigin) & " last failed in this cell: " & lastReason
    Else
        ReasonFor = "press Ctrl+Alt+F9 to find the reason; if this text stays, " & GeneralReason(shown)
    End If
End Function

Private Function GeneralReason(ByVal shown As Variant) As String
    Dim answer As Variant
    answer = AskPython("NONLIFE_WHY", False, Array(shown))
    GeneralReason = answer(answerValue) & answer(answerReason)
End Function

' The first error in a range, or the error of a call written inside NONLIFE_WHY itself.
Private Function NonlifeWhy(Optional given As Variant) As String
    Dim block As Range, item As Variant
    replaying = False
    If IsMissing(given) Then Exit Function
    If Not IsObject(given) Then
        For Each item In AsList(given)
            If IsError(item) Then
                NonlifeWhy = ReasonFor(CallingCell(), item)
                Exit Function
            End If
        Next
        Exit Function
    End If
    For Each block In given.Areas
        For Each item In UsedPart(block).Cells
            If IsError(item.Value2) Then
                NonlifeWhy = ReasonFor(item, item.Value2)
                Exit Function
            End If
        Next
    Next
End Function

Private Function AsList(given As Variant) As Variant
    If IsArray(given) Then AsList = given Else AsList = Array(given)
End Function
