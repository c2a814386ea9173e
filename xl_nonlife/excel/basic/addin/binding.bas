' ---- Binding a workbook's formulas to the add-in

' Only where Excel wrote the formulas do they carry a link, and then to the add-in's path on that machine.
Private Sub Bind(ByVal book As Workbook)
    Dim links As Variant, link As Variant, linked As Boolean, refused As Boolean
    If book.IsAddin Then Exit Sub
    links = book.LinkSources(xlExcelLinks)
    If IsEmpty(links) Then links = Array()
    For Each link In links
        If LCase$(link) Like "*.xla*" Then linked = True
        If IsElsewhere(link) Then
            If Not PointedHere(book, link) Then refused = True
        End If
    Next
    ' A workbook with macros may have a CHAINLADDER of its own, which must not become ours while they are disabled.
    If Not book.HasVBProject Then
        If Not linked Then EnterNamesAgain book
        If Not EnteredAgain(BareCalls(book, linked)) Then refused = True
    End If
    If refused Then MsgBox "Excel refused to connect some formulas of " & book.Name & " to xl_nonlife. " & _
        "Unprotect any protected sheet, save it and open it again. If #NAME? stays, press Ctrl+H and replace = by =.", _
        vbExclamation, "xl_nonlife"
End Sub

Private Function IsElsewhere(ByVal link As String) As Boolean
    Dim fileName As String
    fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
    IsElsewhere = LCase$(fileName) = LCase$(Me.Name) And LCase$(link) <> LCase$(Me.FullName)
End Function

Private Function PointedHere(ByVal book As Workbook, ByVal link As String) As Boolean
    Dim alerts As Boolean
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    On Error Resume Next
    book.ChangeLink link, Me.FullName, xlLinkTypeExcelLinks
    PointedHere = (Err.Number = 0)
    Application.DisplayAlerts = alerts
End Function

' The cells whose calls may not be bound. Beside a link to an add-in, those are the ones that show #NAME?.
Private Function BareCalls(ByVal book As Workbook, ByVal linked As Boolean) As Collection
    Dim sheet As Worksheet, formulas As Range, block As Range, cell As Range, found As New Collection
    For Each sheet In book.Worksheets
        Set formulas = FormulasToSearch(sheet, linked)
        If Not formulas Is Nothing Then
            For Each block In formulas.Areas
                If AnyCallsUs(block.FormulaR1C1) Then
                    For Each cell In block.Cells
                        If IsBare(cell, linked) Then found.Add cell
                    Next
                End If
            Next
        End If
    Next
    Set BareCalls = found
End Function

' Every workbook passes here, so a large sheet is searched only where it shows errors.
Private Function FormulasToSearch(ByVal sheet As Worksheet, ByVal linked As Boolean) As Range
    Dim formulas As Range
    On Error GoTo noneFound
    Set formulas = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    If linked Or formulas.CountLarge > MOST_FORMULAS_SEARCHED Then
        Set formulas = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
    End If
    Set FormulasToSearch = formulas
noneFound:
End Function

Private Function IsBare(ByVal cell As Range, ByVal linked As Boolean) As Boolean
    If linked Then
        If CStr(cell.Value2) <> CStr(CVErr(xlErrName)) Then Exit Function
    End If
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Function
    End If
    IsBare = CallsUs(cell.Formula)
End Function

' In R1C1 a formula that was filled down is the same text in each cell, and is read once.
Private Function AnyCallsUs(ByVal formulaTexts As Variant) As Boolean
    Dim formulaText As Variant, previous As String
    If Not IsArray(formulaTexts) Then formulaTexts = Array(formulaTexts)
    For Each formulaText In formulaTexts
        If formulaText <> previous Then AnyCallsUs = CallsUs(formulaText)
        If AnyCallsUs Then Exit Function
        previous = formulaText
    Next
End Function

' A name after "!" or "." belongs to another add-in.
Private Function CallsUs(ByVal formulaText As String) As Boolean
    Dim pieces As Variant, position As Long, piece As String, before As Long
    pieces = Split(UCase$(Unmarked(formulaText)), "(")
    For position = 0 To UBound(pieces) - 1
        piece = " " & pieces(position)
        before = Len(piece)
        Do While Mid$(piece, before, 1) Like "[A-Z0-9_.!]"
            before = before - 1
        Loop
        CallsUs = IsOurFunction(Mid$(piece, before + 1))
        If CallsUs Then Exit Function
    Next
End Function

' An Excel without the add-in saves each call with this mark.
Private Function Unmarked(ByVal formulaText As String) As String
    Unmarked = Replace(formulaText, "_xludf.", "")
End Function

Private Sub EnterNamesAgain(ByVal book As Workbook)
    Dim defined As Name
    On Error Resume Next
    For Each defined In book.Names
        If CallsUs(defined.RefersTo) Then defined.RefersTo = Unmarked(defined.RefersTo)
    Next
End Sub

' Entering a formula again binds it. Calculation waits, or each cell would recalculate all that depend on it.
Private Function EnteredAgain(ByVal calls As Collection) As Boolean
    Dim cell As Variant, calculation As Long
    EnteredAgain = True
    If calls.Count = 0 Then Exit Function
    calculation = Application.Calculation
    Application.Calculation = xlCalculationManual
    For Each cell In calls
        If Not Entered(cell) Then EnteredAgain = False
    Next
    Application.Calculation = calculation
End Function

' Each formula keeps its kind. The cell is an Object, because Excel 2019 has no Formula2 and would not compile it.
Private Function Entered(ByVal cell As Object) As Boolean
    On Error Resume Next
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Unmarked(cell.FormulaArray)
    Else
        cell.Formula2 = Unmarked(cell.Formula2)
        If Err.Number = NO_SUCH_PROPERTY Then
            Err.Clear
            cell.Formula = Unmarked(cell.Formula)
        End If
    End If
    Entered = (Err.Number = 0)
End Function
