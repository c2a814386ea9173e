' The add-in's own code. It stands in ThisWorkbook, because no cell can call what is here.
' The file is made from xlwings' add-in template, (C) Zoomer Analytics, under the BSD 3-clause licence.
Option Explicit

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{xlwings}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{xlwings}.dll" _
        (result As Variant, ByVal commandLine As String, ByVal action As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{xlwings}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{xlwings}.dll" _
        (result As Variant, ByVal commandLine As String, ByVal action As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr

Private Const DLL_START As Long = 1
Private Const DLL_STOP As Long = -1
Private Const MOST_FORMULAS_SEARCHED As Long = 20000
Private Const NO_SUCH_PROPERTY As Long = 438

Private WithEvents host As Application
Private justOpened As Collection
Private described As Boolean
Private starts As Long
