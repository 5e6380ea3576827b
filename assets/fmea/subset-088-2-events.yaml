# The MMI events of the level 2 functional analysis. The prose is a paraphrase; the standard governs.
# An event without `modes` arises in all of them.
format: 1
source: SUBSET-088-2 part 2
issue: "3.8.0"
events:
  - id: MMI-1a
    title: A change to a less restrictive mode is falsely acknowledged
    criticality: safety related
    modes: [SB, SH, FS, AD, LS, OS, PT]
    mitigations:
      - The kernel must have asked for the acknowledgement
      - The mode transition table applies
      - A missing acknowledgement brakes after 5 s
      - Isolation is shown
    exported_conditions: [The driver is vigilant, Isolation is entered by a switch outside the DMI]

  - id: MMI-1b
    title: Non Leading is falsely selected
    criticality: safety critical
    modes: [SB, SH, SM, FS, AD, LS, SR, OS]
    mitigations: [NL can be selected only at standstill]
    exported_conditions:
      - The driver is vigilant
      - Operating rules for the driver
      - The product safeguards the entry into NL

  - id: MMI-1c
    title: Override is falsely requested
    criticality: safety critical
    modes: [SB, SH, FS, AD, LS, SR, OS, UN, PT, SN]
    mitigations: [The kernel takes the request only under the conditions of 5.8]
    exported_conditions: [The driver is vigilant]

  - id: MMI-1d
    title: A level transition is falsely acknowledged
    criticality: safety related
    modes: [SB, SH, FS, AD, LS, SR, OS, UN, TR, SN]
    mitigations:
      - The procedure of 5.10 and the mode transition table apply
      - A missing acknowledgement brakes after 5 s
    exported_conditions: [The driver is vigilant]

  - id: MMI-1e
    title: A train trip is falsely acknowledged
    criticality: safety related
    modes: [TR]
    mitigations: [The mode transition table applies]
    exported_conditions: [The driver is vigilant]

  - id: MMI-1f
    title: The track ahead is falsely confirmed as free
    criticality: safety critical
    modes: [SB, LS, SR, OS, PT]
    mitigations: [Harm needs an obstacle in front of the train as well]
    exported_conditions: [The driver is vigilant, The product safeguards the track ahead free procedure]

  - id: MMI-1g
    title: Shunting is falsely requested
    criticality: safety related
    modes: [SB, SM, FS, AD, LS, SR, OS, UN, PT, SN]
    mitigations: [Shunting can be requested only at standstill]
    exported_conditions: [The driver is vigilant, The product safeguards the entry into SH]

  - id: MMI-1h
    title: An undesired movement is falsely acknowledged
    criticality: safety related
    modes: [SH, SM, FS, LS, SR, OS, UN, PT, RV]
    mitigations: [The supervision starts again from the new position]
    exported_conditions: [The driver is vigilant]

  - id: MMI-1i
    title: Supervised Manoeuvre is falsely requested
    criticality: safety critical
    modes: [SB, SM, FS, AD, LS, SR, OS, PT]
    mitigations: [The kernel waits for the RBC's authorisation]
    exported_conditions: [Operating rules for the driver, The product safeguards the entry into SM]

  - id: MMI-1j
    title: The reaction to a BTM alarm is falsely inhibited
    criticality: safety related
    modes: [SB, SH, SR]
    mitigations:
      - The inhibition can be selected only at standstill
      - It ends after its distance, or with a change to another mode
    exported_conditions:
      - The driver is vigilant, and sees the symbol of the inhibition

  - id: MMI-2a.1
    title: A false train speed is shown
    criticality: safety related
    modes: [FS]
    mitigations: [The kernel supervises the speed]
    exported_conditions: [The driver is vigilant]
    note: >-
      This is the criticality in FS. In other modes the event counts as DRV-1, a driver who exceeds the limits, which is
      safety critical in SH, SM, LS, SR and OS.

  - id: MMI-2a.2
    title: A false speed limit, distance or supervision status is shown
    criticality: safety related
    modes: [FS]
    mitigations: [The kernel supervises speed and distance]
    exported_conditions: [The driver is vigilant]
    note: >-
      This is the criticality in FS. In other modes the event counts as DRV-1, a driver who exceeds the limits, which is
      safety critical in SH, SM, LS, SR and OS.

  - id: MMI-2b
    title: A false mode is shown
    criticality: safety critical
    modes: [SB, SH, SM, AD, LS, SR, OS, NL, UN, TR, PT, SF, IS, SN, RV]
    mitigations: [The kernel supervises its true mode]
    exported_conditions: [The driver is vigilant]

  - id: MMI-2c
    title: A false adhesion factor is shown
    criticality: safety critical
    modes: [SB, SM, FS, AD, LS, SR, OS, UN, TR, PT, SN, RV]
    mitigations: [The kernel calculates the braking curves]
    exported_conditions: [The driver is vigilant]

  - id: MMI-2d
    title: The entry into FS or OS is not shown
    criticality: safety critical
    modes: [FS, OS]
    exported_conditions: [Operating rules for the driver]

  - id: MMI-2e
    title: False train data or additional data is shown
    criticality: safety critical
    modes: [SB, SM, FS, AD, LS, SR, OS, UN, TR, PT, SN, RV]
    mitigations: [It depends on the datum; see its row of SUBSET-079]
    exported_conditions:
      - Operating rules for the driver
      - For some data, safeguards in the product

  - id: MMI-2f
    title: The override status is not shown, or override is falsely offered
    criticality: safety critical
    modes: [SB, FS, AD, LS, SR, OS, UN, PT, SN]
    mitigations:
      - The kernel supervises the speed and distance of SR, and the time, distance and balises of an override
      - It takes the request only under the conditions of 5.8.2.1
    exported_conditions: [Operating rules for the driver]
    note: >-
      An active override that is not shown is safety critical. A status or a button that is shown falsely is safety
      related.

  - id: MMI-2g
    title: The request to acknowledge a less restrictive mode is not shown
    criticality: safety related
    modes: [SB, SH, FS, AD, LS, OS, PT]
    mitigations:
      - Without the acknowledgement the kernel brakes, or does not change the mode
      - The kernel supervises the new mode
    exported_conditions: [The driver is vigilant]

  - id: MMI-2h
    title: The question whether the track ahead is free is falsely shown
    criticality: safety critical
    modes: [SB, LS, SR, OS, PT]
    exported_conditions: [Operating rules for the driver, The product safeguards the track ahead free procedure]

  - id: MMI-2i
    title: An unprotected level crossing is not shown
    criticality: safety related
    modes: [SM, FS, AD, LS, OS]
    mitigations: [The kernel supervises the crossing]
    exported_conditions: [The driver is vigilant]

  - id: MMI-2j
    title: Reversing is falsely shown as allowed
    criticality: safety related
    modes: [FS, AD, LS, OS]
    mitigations: [The kernel brakes a movement in the unauthorised direction]
    exported_conditions: [The driver is vigilant]

  - id: MMI-2k
    title: A level transition is not announced, or is announced falsely
    criticality: safety related
    modes: [FS, AD, LS, SR, OS, NL, UN, TR, PT, SN]
    mitigations: [The transition must be acknowledged within 5 s, The kernel goes on supervising]
    exported_conditions: [The driver is vigilant]

  - id: MMI-2l
    title: The entry into SM is not shown
    criticality: safety critical
    modes: [SM]
    exported_conditions: [Operating rules for the driver]

  - id: MMI-2m
    title: The inhibition of the BTM alarm reaction is not shown
    criticality: safety related
    modes: [SB, SH, SR]
    mitigations:
      - The inhibition ends after its distance, or with a change to another mode
    exported_conditions: [The driver is vigilant]

  - id: MMI-3
    title: The train data or additional data that the driver entered is falsified
    criticality: safety critical
    exported_conditions:
      - The driver is vigilant
      - A product's own fault tree may develop the event, to ease the rate for a single failure of the DMI

  - id: MMI-4
    title: The SR speed or distance is falsified
    criticality: safety critical
    modes: [SR]
    exported_conditions: [Operating rules for the driver]

  - id: MMI-5
    title: The confirmation of train integrity is falsified
    criticality: safety critical
    modes: [SB, SM, FS, AD, LS, SR, OS, UN, PT, SN]
    mitigations: [Protection that the application provides]
    exported_conditions:
      - The driver notices a split, and acts safely
      - "Unintended splits are rare: at worst 6.98e-5 an hour for a freight train, and 2.61e-6 for a passenger train"

  - id: MMI-6
    title: A virtual balise cover is falsified
    criticality: safety critical
    modes: [SB]
    exported_conditions: [Operating rules for the driver]
