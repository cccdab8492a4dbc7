"""An extract in which each member needs something else done."""

# The early members' State Pension age is 66, so they are between one and two years early, and exactly one.
MEMBERS = """member_id,record_id,dob,retirement_date,pension_pre2009,pension_post2015,Surname
early,1,1955-06-01,2020-06-01,,3000,Ash
early,2,1955-06-01,2020-06-01,,1000,Ash
earlier,,1960-09-06,2025-09-06,,500,Birch
bad,,1956-06-31,2022-06-01,300,,Cedar
young,,1960-06-01,2022-06-01,700,,Dale
large,,1956-06-01,2022-06-01,9000000,,Elm
late,,1957-06-01,2024-02-03,100,,Fir
"""
