' ---- From a formula to Python and back

Private Function NonlifeCall(ByVal functionName As String, ByVal argumentNames As String, given As Variant) As Variant
    Dim home As Range, answer As Variant, shown As Variant
    Set home = CallingCell()
    answer = AnswerTo(functionName, argumentNames, given, home)
    shown = CVErr(xlErrValue)
    If answer(answerKind) = "#NUM!" Then shown = CVErr(xlErrNum)

    If answer(answerReason) = "" Then
        NoteSuccess home, functionName
    Else
        NoteFailure home, functionName, given, shown, answer(answerReason)
    End If

    Select Case answer(answerKind)
        Case "value": NonlifeCall = answer(answerValue)
        Case "texts": NonlifeCall = AsStringArray(answer(answerValue))
        Case Else: NonlifeCall = shown
    End Select
End Function

Private Function AnswerTo(ByVal functionName As String, ByVal argumentNames As String, given As Variant, _
        ByVal home As Range) As Variant
    Dim sent As Variant, position As Long, problem As String
    On Error GoTo unreadable
    sent = Array()
    If UBound(given) >= 0 Then ReDim sent(0 To UBound(given))
    For position = 0 To UBound(given)
        If IsObject(given(position)) Then
            sent(position) = ValuesOf(given(position), problem)
            If problem <> "" Then
                AnswerTo = Refusal(Split(argumentNames, " ")(position) & problem)
                Exit Function
            End If
        ElseIf Not IsMissing(given(position)) Then
            sent(position) = given(position)
        End If
    Next
    AnswerTo = AskPython(functionName, CountsFrom1904(home), sent)
    Exit Function
unreadable:
    AnswerTo = Refusal("Excel could not read the arguments (" & Err.Description & "); select less data")
End Function

' Value2, because Value rounds currency cells to four decimals and turns dates into objects.
Private Function ValuesOf(ByVal block As Range, problem As String) As Variant
    Dim values As Variant
    If block.Areas.Count > 1 Then
        ' Value2 would give the first area alone.
        problem = " is made of several separate ranges; select one block, or join them with VSTACK"
        Exit Function
    End If
    Set block = UsedPart(block)
    If block.CountLarge > MOST_CELLS Then
        problem = " has more cells than the limit of {most_cells:,}; select a smaller range"
        Exit Function
    End If
    values = block.Value2
    If IsUncalculated(block, values) Then problem = " holds a formula that is not calculated yet; press F9"
    ValuesOf = values
End Function

' Excel may call before the cells of an argument are calculated, and then calls again.
' Until then they are Empty, which a calculated formula never is.
Private Function IsUncalculated(ByVal block As Range, values As Variant) As Boolean
    Dim formulaTexts As Variant, down As Long, across As Long
    If Not IsNull(block.HasFormula) Then
        If Not block.HasFormula Then Exit Function
    End If
    If Not IsArray(values) Then
        IsUncalculated = IsEmpty(values)
        Exit Function
    End If
    On Error GoTo hiddenByProtection
    For across = 1 To UBound(values, 2)
        For down = 1 To UBound(values, 1)
            If IsEmpty(values(down, across)) Then
                If IsEmpty(formulaTexts) Then formulaTexts = block.Formula
                IsUncalculated = (formulaTexts(down, across) <> "")
                If IsUncalculated Then Exit Function
            End If
        Next
    Next
hiddenByProtection:
End Function

' Only a range that runs to the sheet's edge is cut, and only at its end, so that the
' row numbers in a reason and the shape of every other range stay as the user sees them.
Private Function UsedPart(ByVal block As Range) As Range
    Dim rowCount As Long, columnCount As Long, used As Range
    rowCount = block.Rows.Count
    columnCount = block.Columns.Count
    If block.Row + rowCount > block.Worksheet.Rows.Count Then
        Set used = block.Worksheet.UsedRange
        rowCount = AtLeastOne(used.Row + used.Rows.Count - block.Row)
    End If
    If block.Column + columnCount > block.Worksheet.Columns.Count Then
        Set used = block.Worksheet.UsedRange
        columnCount = AtLeastOne(used.Column + used.Columns.Count - block.Column)
    End If
    Set UsedPart = block.Resize(rowCount, columnCount)
End Function

Private Function AtLeastOne(ByVal size As Long) As Long
    AtLeastOne = IIf(size < 1, 1, size)
End Function

Private Function Refusal(ByVal reason As String) As Variant
    Refusal = Array("#VALUE!", Empty, reason)
End Function

' Excel takes texts of more than 255 characters in an array of String, but not in one of Variant.
Private Function AsStringArray(texts As Variant) As Variant
    Dim typed() As String, down As Long, across As Long
    ReDim typed(0 To UBound(texts, 1), 0 To UBound(texts, 2))
    For down = 0 To UBound(texts, 1)
        For across = 0 To UBound(texts, 2)
            typed(down, across) = texts(down, across)
        Next
    Next
    AsStringArray = typed
End Function

' Nothing when a macro calls; the first cell of a Ctrl+Shift+Enter range.
Private Function CallingCell() As Range
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then Set CallingCell = Application.Caller.Cells(1, 1)
End Function

Private Function CountsFrom1904(ByVal home As Range) As Boolean
    If Not home Is Nothing Then
        CountsFrom1904 = home.Worksheet.Parent.Date1904
    ElseIf Not ActiveWorkbook Is Nothing Then
        CountsFrom1904 = ActiveWorkbook.Date1904
    End If
End Function
