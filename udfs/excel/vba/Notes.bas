' The reasons and warnings of the functions, by the cell that called each.
' Excel may call a function before its inputs are ready, and again after: only the last call counts.
Option Explicit
Option Private Module

Private Const MOST_NOTES As Long = 50

Private notes As Collection
Private showsNote As Boolean

Public Sub SetNote(ByVal cellKey As String, ByVal note As String)
    If notes Is Nothing Then Set notes = New Collection
    If notes.Count > 0 Then
        On Error Resume Next
        notes.Remove cellKey
        On Error GoTo 0
    End If
    If note <> "" And notes.Count < MOST_NOTES Then notes.Add note, cellKey
End Sub

' Those of the calls since this was last used, each text once.
Public Function TakeNotes() As String
    Dim note As Variant
    Dim joined As String
    If notes Is Nothing Then Exit Function
    For Each note In notes
        If InStr(joined, note) = 0 And Len(joined) < 1000 Then
            If joined <> "" Then joined = joined & vbLf & vbLf
            joined = joined & note
        End If
    Next note
    Set notes = Nothing
    TakeNotes = joined
End Function

' A function cannot write outside its cell, so its note is shown after the calculation.
Public Sub ShowNotes()
    Dim note As String
    note = TakeNotes()
    If note <> "" Then
        Application.StatusBar = Left$(Words("status") & " " & Replace(note, vbLf, " "), 250)
    ElseIf showsNote Then
        Application.StatusBar = False
    End If
    showsNote = (note <> "")
End Sub
