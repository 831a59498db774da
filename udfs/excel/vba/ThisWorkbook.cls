Option Explicit

Private WithEvents excelApp As Application
Private isRegistered As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set excelApp = Application
    For Each book In Workbooks
        RepairBook book
    Next book
    Register
End Sub

Private Sub excelApp_WorkbookOpen(ByVal Wb As Workbook)
    RepairWhenReady Wb
End Sub

Private Sub excelApp_WorkbookActivate(ByVal Wb As Workbook)
    RepairIfWaiting Wb
    Register
End Sub

Private Sub excelApp_AfterCalculate()
    ShowNotes
End Sub

' Excel takes the wizard's help only while a workbook is visible.
Private Sub Register()
    If isRegistered Or ActiveWorkbook Is Nothing Then Exit Sub
    isRegistered = True
    On Error Resume Next
    RegisterFunctions
    If Err.Number <> 0 Then ' some versions also want the add-in itself to be visible
        ThisWorkbook.IsAddin = False
        RegisterFunctions
        ThisWorkbook.IsAddin = True
    End If
    ThisWorkbook.Saved = True
End Sub
